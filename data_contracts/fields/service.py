"""Fields for places, for the service that people gain and lose, and for emergency alerts."""

from data_contracts.codes import WAVES
from data_contracts.fields.builders import ALL_GAINS_USED, choice, flag, integer, number, text
from data_contracts.schema import Field

# Each pair of columns ends in `before` and `after`.
_SITUATIONS = {"before": "today", "after": ALL_GAINS_USED}
_CLASS_A_VARIANTS = {
    "counted": "counting interferers of unknown pattern, as the case `patterns_counted` does",
    "0_1": "if groundwave of 0.1 mV/m counts as service; NULL for secondary service",
    "0_5": "if groundwave of 0.5 mV/m counts as service; NULL for secondary service",
}
_UNDERSERVED = {
    "no_primary": "with no nighttime AM primary service",
    "only_class_a": "whose nighttime AM primary service comes only from Class A stations",
    "only_secondary": "who have a Class A station's skywave service but no nighttime AM primary service",
}

GEOGRAPHY_FIELDS = [
    number("from_km", "Distance from the station at which this segment of the radial starts"),
    number(
        "half_width_deg", "Angle on either side of the radial within which the measurement applies", 0, 180
    ),
    Field("geometry", "GEOMETRY", "The shape, in degrees of longitude and latitude"),
    number("conductivity_ms_m", "Ground conductivity in mS/m, or one of the code values used in Figure M3"),
    text("block_group", "The Census Bureau's 12-digit code for the block group"),
    integer("population", "Number of people who live in the area"),
    text("county_fips", "The county's five-digit FIPS code"),
    text("county", "Name of the county"),
    choice(
        "level",
        "The type of area that this row totals. The levels overlap, so choose one before summing",
        {"nation": "the whole country", "state": "one state or territory", "county": "one county"},
    ),
    text("area", "A US state's postal code, or a country's name"),
    integer("town_id", "The town's GeoNames ID; see `towns`"),
    text("town", "Name of the town"),
]

SERVICE_FIELDS = [
    choice(
        "service",
        "The type of service",
        {"primary": "groundwave service", "secondary": "a Class A station's nighttime 50% skywave service"},
        also_allowed=tuple(WAVES),
    ),
    integer(
        "exclusion_pct",
        "Exclusion used in the RSS of interference",
        0,
        100,
        meanings={
            "50": "the rules' method for coverage, which ignores weaker signals",
            "0": "every signal counts",
        },
    ),
    number("level_mv_m", "Field strength of the contour"),
    choice(
        "wave",
        "The type of signal that the contour shows",
        {
            "groundwave": WAVES["groundwave"],
            "50% skywave": "the median skywave",
            "10% skywave": "the skywave exceeded 10% of the time",
        },
    ),
    integer("population_before", "People who receive this service from the station today"),
    integer("population_after", f"People who receive this service from the station {ALL_GAINS_USED}"),
    integer(
        "population_alone", "People who gain the station's primary service if it alone uses its power gain"
    ),
    integer("population_together", f"People who gain the station's primary service {ALL_GAINS_USED}"),
    integer(
        "population_under_current",
        "People who would gain the station's primary service if it alone rose to the power that the rules in "
        "force already allow",
    ),
    integer(
        "population_on_paper",
        "People inside the contour that the rules in force protect, whether or not they receive interference",
    ),
    integer(
        "population_protected",
        "People inside the contour that the scenario protects, whether or not they receive interference",
    ),
    *(
        integer(f"population_{when}_{suffix}", f"People served by the station {situation}, {condition}")
        for suffix, condition in _CLASS_A_VARIANTS.items()
        for when, situation in _SITUATIONS.items()
    ),
    integer(
        "population_after_rss_alone",
        "People who receive the station's nighttime primary service if only the proposal's RSS change is "
        "adopted and other stations use their gains from it",
    ),
    integer(
        "population_lost",
        "People who lose this service from the station if it stays at its licensed power while other stations "
        "use their power gains",
    ),
    integer(
        "population_lost_together",
        "People who lose the station's primary service when every station that gains power, including this "
        "one, uses its gain",
    ),
    integer(
        "population_lost_0_1",
        f"People who lose a Class A station's groundwave service, counted down to 0.1 mV/m, {ALL_GAINS_USED}; "
        "NULL for other classes",
    ),
    integer(
        "population_before_secondary",
        "People who receive the station's skywave service today; NULL except for a Class A station at night",
    ),
    integer(
        "population_lost_secondary",
        f"People who lose the station's skywave service {ALL_GAINS_USED}; NULL except for a Class A station at "
        "night",
    ),
    number(
        "area_alone_km2",
        "US land area that gains the station's primary service if it alone uses its power gain; NULL in "
        "critical hours",
    ),
    number(
        "area_together_km2",
        f"US land area that gains the station's primary service {ALL_GAINS_USED}; NULL in critical hours",
    ),
    number(
        "nif_together_mv_m",
        f"Nighttime interference-free level at the station's site {ALL_GAINS_USED}; NULL in other periods",
    ),
    flag(
        "reaches_community",
        "True if the station serves the center of its community of license when it alone uses its power gain; "
        "NULL in critical hours, or if the community was not found. This is not the showing that §73.24(i) "
        "requires",
    ),
    flag("served_together", f"True if the station still serves the town's center {ALL_GAINS_USED}"),
    integer(
        "gain_any_primary",
        "People who gain primary (groundwave) service from at least one station. Each person counts once",
    ),
    integer(
        "lose_any_primary",
        "People who lose primary (groundwave) service from at least one station of any class. Each person "
        "counts once",
    ),
    integer(
        "gain_first_primary",
        "People who have no nighttime AM primary service today and gain one. FM is not counted",
    ),
    integer(
        "gain_second_primary",
        "People who have one nighttime AM primary service today and would have two or more. FM is not counted",
    ),
    integer(
        "lose_only_primary",
        "People who have nighttime AM primary service today and would have none. FM is not counted",
    ),
    integer(
        "lose_any_0_1",
        "People who lose groundwave service from at least one Class A station, counted down to 0.1 mV/m; NULL "
        "at night",
    ),
    integer(
        "lose_any_secondary",
        "People who lose skywave service from at least one Class A station. Each person counts once",
    ),
    *(
        integer(f"{name}_{when}", f"People {who} {situation}. FM is not counted")
        for name, who in _UNDERSERVED.items()
        for when, situation in _SITUATIONS.items()
    ),
    integer(
        "new_listeners",
        f"People who gain primary service {ALL_GAINS_USED}, summed over stations. A person counts once for "
        "each station gained",
    ),
    integer(
        "new_listeners_as_one_tower",
        "The part of `new_listeners` that comes from stations modeled as a single tower because their "
        "patterns are unknown",
    ),
]

ALERT_FIELDS = [
    integer(
        "stations_before",
        "Number of other US AM stations whose monitoring points receive this Primary Entry Point at night today",
    ),
    integer(
        "stations_after",
        "Number of other US AM stations whose monitoring points receive this Primary Entry Point at night "
        f"{ALL_GAINS_USED}",
    ),
    integer(
        "stations_left_without",
        "Number of stations that receive an AM Primary Entry Point at night today and would receive none; "
        "NULL unless every US station was studied",
    ),
    text(
        "peps_before",
        "Call signs of the AM Primary Entry Points that the station receives at night today; NULL if there "
        "are none",
    ),
    text(
        "peps_after",
        f"Call signs of the AM Primary Entry Points that the station receives at night {ALL_GAINS_USED}; NULL "
        "if there are none",
    ),
    flag(
        "left_without",
        "True if the station receives an AM Primary Entry Point at night today, would receive none, and is "
        "not one itself; NULL if the answer could depend on a station that was not studied",
    ),
]

"""The tables of the service study. They count AM service only. The tables in `aural` add FM."""

from data_contracts.codes import DAY_AND_NIGHT, OWN_ANTENNA_BASES
from data_contracts.fields import table
from data_contracts.fields.builders import ALL_GAINS_USED

_PRIMARY_AUDIENCE = (
    "People who receive the station's primary service today. This and the station's other counts of people "
    "are NULL if there are no population data for its state or territory"
)
_ALERT_AUDIENCE = "People who receive the Primary Entry Point's nighttime groundwave or skywave service"
_CONTOUR_KINDS = {
    "night_service": "the groundwave contour at today's nighttime interference-free level, or at 0.5 mV/m if "
    "that is higher",
    "day_service": "the daytime 0.5 mV/m groundwave contour",
    "night_interfering": "the 10% skywave contour at the field that a co-channel Class A station's protection "
    "allows",
    "night_protected": "a Class A station's protected nighttime contour",
    "day_protected": "a Class A station's protected daytime contour",
}
_NO_GAIN = {"population_after is above population_before": "population_after <= population_before"}

SERVICE_GAINS = table(
    "service_gains",
    "One row per studied station, scenario and period: the primary (groundwave) service that the station would add",
    """facility_id call_sign scenario period frequency_khz channel_type power_w population_before? population_alone?
    population_together? population_under_current? area_alone_km2? area_together_km2? nif_mv_m? nif_together_mv_m?
    reaches_community? basis caveat?""",
    key="facility_id scenario period",
    rules={"population_together is above population_alone": "population_together <= population_alone"},
    power_w="The station's permitted power if it gains at least 1 W, and otherwise its licensed power",
    population_before=_PRIMARY_AUDIENCE,
    nif_mv_m="Nighttime interference-free level at the station's site today, by the method that the service "
    "study uses for every scenario; NULL in other periods",
)

SERVICE_LOSSES = table(
    "service_losses",
    "One row per US station of any class, scenario and period: the service that the station loses "
    f"{ALL_GAINS_USED}, at 50% RSS exclusion. `service_blame` attributes each loss to interferers",
    """facility_id call_sign scenario period frequency_khz channel_type population_before? population_lost?
    population_lost_together? population_before_0_1? population_lost_0_1? population_before_secondary?
    population_lost_secondary? basis caveat?""",
    key="facility_id scenario period",
    rules={
        "population_lost must be between population_lost_together and population_before": "population_lost "
        "BETWEEN population_lost_together AND population_before"
    },
    population_before=_PRIMARY_AUDIENCE,
    population_lost="People who lose the station's primary service if it stays at its licensed power while "
    "other stations use their power gains",
    population_before_0_1="People who receive a Class A station's groundwave service today, counted down to "
    "0.1 mV/m; NULL for other classes",
)

SERVICE_BLAME = table(
    "service_blame",
    "One row per station, scenario, case, period, service and interferer: the stations that cause each loss "
    "in `service_losses`. Nighttime losses appear once for every case, so choose a case before summing. "
    "Daytime and critical-hours losses are calculated only in the primary case",
    """facility_id call_sign scenario case_name period service frequency_khz rank interferer_facility_id
    interferer_call_sign interferer_power_w population_lost population_lost_0_1? caveat?""",
    key="facility_id scenario case_name period service rank",
    rank="Rank of the interferer by the loss attributed to it. 1 is the largest loss",
    interferer_power_w=f"The interfering station's power {ALL_GAINS_USED}",
    population_lost="People whose loss of the station's service is attributed to this interferer, because its "
    "signal grew the most of those in the RSS where they live",
    population_lost_0_1="People whose loss of groundwave service, counted down to 0.1 mV/m, is attributed to "
    "this interferer; NULL except for a Class A station's primary service in the primary case",
)

TOWN_GAINS = table(
    "town_gains",
    "One row per station, scenario, period and town whose center would gain the station's primary service if "
    "that station alone used its power gain; see `towns`",
    "facility_id call_sign scenario period frequency_khz town_id served_together caveat?",
    key="facility_id scenario period town_id",
    values={"period": DAY_AND_NIGHT},
)

CLASS_A_IMPACT = table(
    "class_a_impact",
    "One row per US Class A station, scenario, period, service and RSS exclusion: its interference-free "
    f"audience today and {ALL_GAINS_USED}. Primary and secondary service overlap, so never add them",
    """facility_id call_sign scenario period service exclusion_pct frequency_khz level_mv_m population_on_paper?
    population_protected? population_before? population_after? population_before_counted? population_after_counted?
    population_before_0_1? population_after_0_1? population_before_0_5? population_after_0_5? basis caveat?""",
    key="facility_id scenario period service exclusion_pct",
    rules=_NO_GAIN,
    values={"period": DAY_AND_NIGHT},
    level_mv_m="Weakest field that counts as service: the run's listenable level for groundwave, or the level "
    "in §73.182(g) for skywave",
    population_before="People who receive this service from the station today. Interferers of unknown pattern "
    "are omitted, unless the scenario or the primary case counts them",
)

CLASS_A_CELLS = table(
    "class_a_cells",
    "One row per US Class A station, proposal, service and map cell: its nighttime audience at 50% RSS "
    "exclusion. A cell is an eighth of a degree wide for primary service, and a quarter of a degree for "
    "secondary service",
    "facility_id call_sign scenario service frequency_khz latitude longitude population_before "
    "population_after caveat?",
    key="facility_id scenario service latitude longitude",
    rules=_NO_GAIN,
    latitude="Latitude of the map cell's center of population",
    longitude="Longitude of the map cell's center of population",
    population_before="People in the map cell who receive this service from the station today",
    population_after=f"People in the map cell who receive this service from the station {ALL_GAINS_USED}",
)

CLASS_B_IMPACT = table(
    "class_b_impact",
    "One row per US Class B station and scenario: its nighttime primary audience if it stays at its licensed "
    "power while other stations use their power gains",
    """facility_id call_sign scenario frequency_khz channel_type population_before? population_after?
    population_after_rss_alone? basis caveat?""",
    key="facility_id scenario",
    rules=_NO_GAIN,
    population_before="People who receive the station's nighttime primary service today",
    population_after="People who receive the station's nighttime primary service if it stays at its licensed "
    "power while other stations use their power gains",
)

NET_SERVICE = table(
    "net_service",
    "One row per scenario and area (the nation, a state or a county): nighttime service gained and lost from "
    "the studied AM stations, with each person counted once. The counts of people with a first, second, only "
    "or no service are NULL unless every US station was studied",
    """scenario level state? county_fips? county? population gain_any_primary lose_any_primary gain_first_primary?
    gain_second_primary? lose_only_primary? lose_any_secondary no_primary_before? no_primary_after?
    only_class_a_before? only_class_a_after? only_secondary_before? only_secondary_after? caveat?""",
    key="scenario level state county_fips",
    rules={
        "no_primary_after does not match the gains and losses": "no_primary_after = no_primary_before - "
        "gain_first_primary + lose_only_primary"
    },
)

SERVICE_TOTALS = table(
    "service_totals",
    "One row per scenario, period and area (the nation, a state or a county): the people who gain and lose a "
    f"studied station's primary service {ALL_GAINS_USED}, with each person counted once",
    "scenario period level state? county_fips? county? population gain_any_primary lose_any_primary "
    "lose_any_0_1? caveat?",
    key="scenario period level state county_fips",
)

_NET_COLUMNS = """gain_any_primary lose_any_primary lose_any_secondary gain_first_primary? gain_second_primary?
    lose_only_primary? caveat?"""

SERVICE_CASES = table(
    "service_cases",
    "One row per scenario and case: nighttime AM service gained and lost nationwide, with each person counted once",
    f"scenario case_name {_NET_COLUMNS} stations_left_without?",
    key="scenario case_name",
)

STATE_SERVICE_CASES = table(
    "state_service_cases",
    "One row per scenario, case and state: nighttime AM service gained and lost, with each person counted once",
    f"scenario case_name state? {_NET_COLUMNS}",
    key="scenario case_name state",
)

AUDIENCE_CASES = table(
    "audience_cases",
    "One row per US station, scenario, case and service: the station's nighttime audience and the people it "
    "gains and loses, at 50% RSS exclusion",
    """facility_id call_sign scenario case_name service frequency_khz population_before? population_alone?
    population_together? population_lost? caveat? population_lost_together?""",
    key="facility_id scenario case_name service",
    rules={"population_together is above population_alone": "population_together <= population_alone"},
    population_alone="People who gain the station's primary service if it alone uses its power gain; NULL for "
    "a Class A station",
    population_together=f"People who gain the station's primary service {ALL_GAINS_USED}; NULL for a Class A "
    "station",
)

EAS_IMPACT = table(
    "eas_impact",
    "One row per Class A Primary Entry Point and scenario: the people and stations that can receive it at "
    "night, by groundwave or skywave",
    """facility_id call_sign scenario frequency_khz population_before? population_after? stations_before
    stations_after basis caveat?""",
    key="facility_id scenario",
    rules=_NO_GAIN,
    population_before=f"{_ALERT_AUDIENCE} today",
    population_after=f"{_ALERT_AUDIENCE} {ALL_GAINS_USED}",
)

EAS_CASES = table(
    "eas_cases",
    "One row per AM Primary Entry Point of any class, scenario and case: the people and stations that can "
    "receive it at night",
    """facility_id call_sign scenario case_name frequency_khz station_class stations_before stations_after
    stations_left_without? population_before? population_after? caveat?""",
    key="facility_id scenario case_name",
    stations_left_without="Number of stations that receive this Primary Entry Point at night today and would "
    "receive no AM Primary Entry Point at all; NULL unless every US station was studied",
    population_before=f"{_ALERT_AUDIENCE} today; NULL unless it is a Class A station",
    population_after=f"{_ALERT_AUDIENCE} {ALL_GAINS_USED}; NULL unless it is a Class A station",
)

EAS_STATIONS = table(
    "eas_stations",
    "One row per US AM station and scenario: the studied AM Primary Entry Points that its monitoring point "
    "receives at night",
    "facility_id call_sign scenario city? state? peps_before? peps_after? left_without? caveat?",
    key="facility_id scenario",
)

CONTOURS = table(
    "contours",
    "One row per station, scenario and type of contour. Contours are not clipped to land, and a station with "
    "less than 1 W has none",
    "facility_id call_sign scenario kind frequency_khz wave level_mv_m power_w basis geometry caveat?",
    key="facility_id scenario kind",
    values={"kind": _CONTOUR_KINDS, "basis": OWN_ANTENNA_BASES},
    kind="The type of contour",
    basis="What was assumed about the station's antenna",
    power_w="Power at which the contour is drawn: the higher of the permitted and licensed powers, or the "
    "permitted power for `night_interfering`",
)

TOWNS = table(
    "towns",
    "One row per US town, from GeoNames",
    "town_id town state population latitude longitude",
    key="town_id",
    population="The town's population, according to GeoNames",
    latitude="Latitude of the town's center",
    longitude="Longitude of the town's center",
)

OUTLINES = table(
    "outlines",
    "Outlines of US states and neighboring countries, for maps",
    "area state? geometry",
    key="area",
)

COUNTY_OUTLINES = table(
    "county_outlines",
    "Outlines of US counties as of 2017, for maps",
    "county_fips county state geometry",
    key="county_fips",
)

AREA_NAMES = table(
    "area_names",
    "One row per country code, and per code of a US state or territory, with its full name",
    "country state? area",
    key="country state",
    country="The FCC's two-letter country code, which is not always the ISO code",
    state="Postal code of the US state or territory; NULL in a row for a country",
    area="Full name of the country, state or territory",
)

SERVICE_TABLES = (
    SERVICE_GAINS,
    TOWN_GAINS,
    CLASS_A_IMPACT,
    CLASS_A_CELLS,
    CLASS_B_IMPACT,
    NET_SERVICE,
    EAS_IMPACT,
    EAS_STATIONS,
    CONTOURS,
    SERVICE_CASES,
    STATE_SERVICE_CASES,
    AUDIENCE_CASES,
    SERVICE_LOSSES,
    SERVICE_BLAME,
    SERVICE_TOTALS,
    EAS_CASES,
)
MAP_TABLES = (TOWNS, OUTLINES, COUNTY_OUTLINES, AREA_NAMES)

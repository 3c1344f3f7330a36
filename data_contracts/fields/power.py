"""Fields for permitted power in any period, and for the power that a proposal adds."""

from data_contracts.codes import BASES, NIGHT_PROTECTIONS, NIGHT_RULES
from data_contracts.fields.builders import choice, flag, integer, number, text

POWER_FIELDS = [
    text(
        "scenario",
        "Name of the set of rules studied; see `scenarios`. `current` is the rules in force, and any other is "
        "a proposal",
    ),
    text(
        "case_name",
        "Name of the case, which is a set of assumptions where the rules are open to interpretation; see `cases`",
    ),
    choice("basis", "The largest assumption behind this result", BASES, also_allowed=("fitted_curves",)),
    text(
        "caveat",
        "Limitations to know before relying on this row, separated by semicolons; NULL if there are none",
    ),
    flag(
        "assumed_conductivity",
        "True if this station or the limiting station lies outside Figure M3, where a ground conductivity of "
        "2 mS/m is assumed",
    ),
    number("licensed_w", "Licensed power in this period; NULL if the station has none"),
    number("licensed_day_w", "Licensed daytime power"),
    number("licensed_night_w", "Licensed nighttime power; NULL if the station has none"),
    number(
        "permitted_w",
        "Highest nighttime power that protects every other station and does not exceed the cap "
        "(`night_power.cap_w`). It can be below the licensed power, which remains in force",
        0,
        50_000,
    ),
    text("binding_rule", "The rule or assumption that limits the station's power; see `rules`", NIGHT_RULES),
    text("rule", "The protection that this row calculates; see `rules`", NIGHT_PROTECTIONS),
    integer(
        "rank", "Rank of this limit among the station's limits in the scenario. 1 is the most restrictive", 1
    ),
    number("limit_w", "Highest power that this one protection allows"),
    number(
        "baseline_w",
        "Power permitted by the rules in force with the scenario's own `[interferers]` settings, from which "
        "its gain is measured; NULL if those settings match the scenario `current`",
    ),
    number(
        "without_narba_w",
        "Power that would be permitted without the note to §73.21(b), which limits radiation toward the "
        "Bahamas and the Dominican Republic; NULL unless that note sets the limit",
    ),
    number("point_latitude", "Latitude of the point where the protection is most restrictive", -90, 90),
    number("point_longitude", "Longitude of the point where the protection is most restrictive", -180, 180),
    number("distance_km", "Distance from the station to the point where the protection is most restrictive"),
    number(
        "azimuth_deg",
        "True bearing from the station to the point where the protection is most restrictive",
        0,
        360,
    ),
]

GAIN_FIELDS = [
    number(
        "current_w",
        "Power available today: the higher of the licensed power and the power that the rules in force permit",
    ),
    number(
        "proposed_w",
        "Power available under the proposal: the higher of the licensed power and the power that the proposal "
        "permits",
    ),
    number(
        "proposed_high_w",
        "Upper bound on nighttime power under the proposal, in any case and whatever the interferers' unknown "
        "patterns. It is never below the licensed power",
    ),
    number(
        "gain_w",
        "Power added by the proposal: `proposed_w` minus `current_w`. It is negative if the proposal permits less",
        None,
    ),
    flag("gains", "True if the proposal adds at least 1 W to the power available under the rules in force"),
    text(
        "power_band",
        "Range of the nighttime power available under the proposal",
        {
            "under 1 W": "less than 1 W",
            "1-10 W": "at least 1 W but under 10 W",
            "10-100 W": "at least 10 W but under 100 W",
            "100-250 W": "at least 100 W but under 250 W",
            "250 W up": "250 W or more",
        },
    ),
    number(
        "lowest_w",
        "Lowest nighttime power available under the proposal in any case; NULL for a scenario from a sweep",
    ),
    number(
        "highest_w",
        "Highest nighttime power available under the proposal in any case; NULL for a scenario from a sweep",
    ),
    text("lowest_case", "Name of the case in which the station's nighttime power is lowest; see `cases`"),
    text("highest_case", "Name of the case in which the station's nighttime power is highest; see `cases`"),
    flag(
        "gains_in_every_case",
        "True if, in every case, the proposal adds at least 1 W to the nighttime power available under the "
        "rules in force",
    ),
    flag(
        "gains_in_some_case",
        "True if, in at least one case, the proposal adds at least 1 W to the nighttime power available under "
        "the rules in force",
    ),
    choice(
        "change",
        "The one part of the proposal that is applied",
        {
            "class_a": "the change to Class A protection, including in critical hours",
            "rss": "the change to the nighttime RSS method",
            "day": "the new table of daytime overlap, including its first-adjacent ratio for Class A stations",
        },
    ),
    number(
        "class_a_gain_w",
        "Power added by the change to Class A protection alone, including in critical hours; NULL if it was "
        "not calculated",
        None,
    ),
    number(
        "rss_gain_w", "Power added by the change to the nighttime RSS method alone; 0 in other periods", None
    ),
    number(
        "day_rules_gain_w",
        "Power added by the change to the daytime protection of Class B, C and D stations alone; 0 at night",
        None,
    ),
    flag(
        "as_one_tower",
        "True if the station is directional but its pattern is unknown, so it is modeled as a single tower",
    ),
    integer("stations", "Number of stations in this group"),
    integer("gainers", "Number of stations that gain at least 1 W under the proposal"),
    integer(
        "gainers_as_one_tower",
        "Number of stations that gain at least 1 W and are modeled as a single tower because their patterns "
        "are unknown. They are included in `gainers`",
    ),
    number(
        "median_gain_w", "Median power added, among the stations that gain at least 1 W; NULL if none does"
    ),
    flag(
        "is_unbeaten",
        "True if no other scenario in the same sweep does at least as well on both primary service gained and "
        "primary service lost, and better on one of them",
    ),
]

"""The coded values that several columns or tables share, and what each value means."""

from data_contracts.schema import Meanings


def subset(meanings: Meanings, *values: str) -> Meanings:
    """Return only these values, for a table that cannot hold the others."""
    return {value: meanings[value] for value in values}


PERIODS = {
    "day": "daytime",
    "night": "nighttime",
    "critical_hours": "the two hours after sunrise and the two hours before sunset",
}
DAY_AND_NIGHT = subset(PERIODS, "day", "night")
TWILIGHT_PERIODS = {
    "presunrise": "from 6 a.m. local time, or later, until sunrise",
    "postsunset": "up to two hours after sunset",
}

BASES = {
    "licensed": "no antenna data were assumed",
    "assumed_height": "a tower's height or another antenna detail was assumed, for this station or one that "
    "affects it",
    "assumed_pattern": "the result depends on a directional antenna whose pattern is unknown, and such an "
    "antenna is modeled as a single tower",
}
OWN_ANTENNA_BASES = {
    "licensed": "nothing was assumed",
    "assumed_height": "a tower's height or another detail was assumed",
    "assumed_pattern": "it is directional, but its pattern is unknown, so it is modeled as a single tower",
}
CRITICAL_HOURS_BASES = BASES | {
    "fitted_curves": "the critical-hours limit uses curves fitted to licenses in place of Figures 9 to 11 of "
    "§73.190"
}

WAVES = {
    "groundwave": "the signal that follows the ground",
    "skywave": "the signal reflected by the ionosphere, which is counted only for Class A stations",
}

# The rules that can set a limit. The table `rules` has the citation and method of each.
_RULES = {
    "class_a_single_signal": "skywave at a co-channel US Class A station's protected contour",
    "class_a_rss": "a US Class A station's RSS",
    "class_a_adjacent": "skywave at a first-adjacent US Class A station's contour",
    "class_b_rss": "a US Class B station's RSS",
    "groundwave": "groundwave at a US station's nighttime contour",
    "permit": "protection of a construction permit",
    "foreign_class_a": "treaty protection of a co-channel foreign Class A station",
    "foreign_rss": "treaty protection of a foreign Class B or C station's RSS",
    "foreign_adjacent": "treaty protection of a foreign station on an adjacent channel",
    "foreign_groundwave": "groundwave at a foreign station's protected area",
    "foreign_overlap": "contour overlap prohibited by treaty",
    "bahamas_distance": "the ban on 1540 kHz within 650 miles of the Bahamas",
    "bahamas_skywave": "the limit on 1540 kHz skywave in the Bahamas",
    "bahamas_groundwave": "the limit on 1540 kHz groundwave in the Bahamas",
    "overlap_caused": "overlap of another station's protected contour",
    "overlap_received": "overlap of this station's own protected contour",
    "overlap_mutual": "overlap of equal contours 20 or 30 kHz apart",
    "power_cap": "the maximum power allowed",
    "assumed_cap": "the station's highest licensed power, which is the study's assumption and not a rule",
    "narba_note": "the limit toward the Bahamas and the Dominican Republic in the note to §73.21(b)",
    "allotment": "an expanded-band allotment",
    "class_c_provision": "the power that §73.37(c) allows a Class C station despite overlap",
    "blanketing": "the blanketing limit of §73.24(g)",
    "class_a_critical_hours": "radiation toward a Class A station under §73.187",
    "day_power": "the station's permitted daytime power",
    "licensed_reduction": "a licensed power reduction that is assumed to come from a treaty",
    "minimum_power": "a minimum power that §73.99 grants",
    "not_eligible": "the station's position inside a Class A station's contour bars operation",
    "no_period": "there is no such period in this month",
}
NIGHT_PROTECTIONS = subset(
    _RULES,
    "class_a_single_signal",
    "class_a_rss",
    "class_a_adjacent",
    "class_b_rss",
    "groundwave",
    "permit",
    "foreign_class_a",
    "foreign_rss",
    "foreign_adjacent",
    "bahamas_distance",
    "bahamas_skywave",
)
NIGHT_RULES = {**NIGHT_PROTECTIONS, **subset(_RULES, "power_cap", "assumed_cap", "narba_note", "allotment")}
DESIGN_RULES = {**NIGHT_PROTECTIONS, **subset(_RULES, "power_cap", "narba_note", "blanketing")}
DAY_PROTECTIONS = subset(
    _RULES, "overlap_caused", "overlap_received", "overlap_mutual", "foreign_groundwave", "foreign_overlap"
)
DAY_RULES = {
    **DAY_PROTECTIONS,
    **subset(
        _RULES,
        "bahamas_groundwave",
        "power_cap",
        "narba_note",
        "allotment",
        "class_c_provision",
        "blanketing",
    ),
}
CRITICAL_HOURS_RULES = subset(_RULES, "class_a_critical_hours", "day_power", "licensed_reduction")
TWILIGHT_RULES = subset(
    _RULES,
    "class_a_single_signal",
    "class_a_rss",
    "class_b_rss",
    "foreign_class_a",
    "foreign_rss",
    "bahamas_skywave",
    "power_cap",
    "minimum_power",
    "not_eligible",
    "no_period",
)

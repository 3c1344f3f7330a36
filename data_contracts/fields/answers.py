"""Fields that only the views of the schema `answers` have."""

from data_contracts.fields.builders import ALL_GAINS_USED, flag, integer, number, text

_ALTERNATIVES = {"alt_1": "Alternative 1", "alt_2": "Alternative 2"}
_PROPOSALS = _ALTERNATIVES | {"fnprm_2015": "the 2015 proposal"}
_SITUATIONS = {"today": "today", **{name: f"under {title}" for name, title in _ALTERNATIVES.items()}}
_GRADES = {20: "clearly (20 dB)", 14: "with a usable signal (14 dB)"}
_FM_COUNTED = "NULL unless FM was counted"
_NOT_STUDIED = "NULL if the run did not study this station and proposal"
_UNSERVED = "People with no aural service, meaning no AM primary service and no FM service,"
_UNDERSERVED = "People with fewer than five aural services (or the number in the setting `well_served`)"
_SINGLE_TOWER = "directional but has no usable tower data, so it is modeled as a single tower"

STATION_ANSWER_FIELDS = [
    text(
        "owner",
        "The licensee's name, in one spelling for all of its stations. Group by this column, and not by `licensee`. "
        "Companies with a common parent are separate owners; NULL if no source lists the licensee",
    ),
    flag("is_entry_point", "True if the station is a Primary Entry Point for national emergency alerts"),
    flag(
        "antenna_known",
        f"False if the station's antenna in this period is {_SINGLE_TOWER}. The figures in this row then do not "
        "describe its real antenna",
    ),
    flag("day_antenna_known", f"False if the station's daytime antenna is {_SINGLE_TOWER}"),
    flag(
        "night_antenna_known",
        f"False if the station's nighttime antenna is {_SINGLE_TOWER}. A daytimer is assumed to use its daytime "
        "antenna at night",
    ),
    flag("is_studied", "False if the run left out the station's frequency, and so has no results for it"),
    number(
        "class_a_alone_w",
        "Power that the station could use with only the proposal's changes to Class A protection (¶12), without the "
        "RSS rollback or the new daytime overlap table (¶15); NULL if `allowed_w` is, or if the proposal "
        "matches no built-in option in this period",
    ),
    flag(
        "gains_by_class_a_alone",
        "True if the station would gain at least 1 W even without the RSS rollback or the new daytime overlap table "
        "(¶15); NULL if the station's power was studied but `class_a_alone_w` is NULL",
    ),
    integer(
        "limited_today_by_facility_id",
        "Facility ID of the station whose protection limits this station's power under today's rules; NULL if no "
        "station does. It can be a foreign station",
        1,
    ),
    text(
        "limited_today_by_call_sign",
        "Call sign of the station whose protection limits this station's power under today's rules; NULL if no "
        "station does. Call signs repeat between countries, so join on the facility ID",
    ),
    integer(
        "people_served_today",
        "People who receive the station's primary service today, at its licensed power. A person counts once for "
        "each station; NULL if there are no population data for its state or territory",
    ),
    *(
        flag(
            f"loses_alerts_at_{grade}_db",
            f"True if the station receives some AM Primary Entry Point {quality} in at least half of all nighttime "
            "hours today, and no longer would; NULL except at night, for a station that is an entry point itself, "
            "or unless every US station was studied",
        )
        for grade, quality in _GRADES.items()
    ),
    *(
        integer(
            f"monitors_lost_at_{grade}_db",
            f"Fall in `monitors_at_{grade}_db` from the scenario `current`. It is negative if the entry point "
            "would reach more stations",
            None,
        )
        for grade in _GRADES
    ),
]

DAYTIMER_FIELDS = [
    *(
        field
        for name, title in _PROPOSALS.items()
        for field in (
            number(
                f"{name}_w",
                f"Nighttime power that the daytimer could use under {title}, with the RSS rollback. This is the "
                f"whole power, and not the increase; {_NOT_STUDIED}",
            ),
            flag(
                f"{name}_gains",
                f"True if {title}, with the RSS rollback, allows the daytimer at least 1 W more at night than "
                f"today's rules do; {_NOT_STUDIED}",
            ),
        )
    ),
    *(
        field
        for name, title in _ALTERNATIVES.items()
        for field in (
            number(f"{name}_lowest_w", f"Lowest value of `{name}_w` in any case; {_NOT_STUDIED}"),
            number(f"{name}_highest_w", f"Highest value of `{name}_w` in any case; {_NOT_STUDIED}"),
            number(
                f"{name}_without_rollback_w",
                f"Nighttime power that the daytimer could use under {title} without the RSS rollback; {_NOT_STUDIED}",
            ),
            flag(
                f"{name}_needs_rollback",
                f"True if the daytimer gains under {title} with the RSS rollback, but not without it; {_NOT_STUDIED}",
            ),
            integer(
                f"{name}_people_gained",
                f"People who gain the daytimer's nighttime primary service under {title} {ALL_GAINS_USED}. A person "
                f"counts once for each station; {_NOT_STUDIED}, or has no population data for its state or territory",
            ),
            flag(
                f"{name}_reaches_community",
                f"True if the daytimer would serve the center of its community of license at night under {title}, "
                f"when it alone uses its power gain; {_NOT_STUDIED}, or did not find the community",
            ),
        )
    ),
]

AREA_ANSWER_FIELDS = [
    text("geoid", "The Census Bureau's 12-digit code for the block group"),
    integer(
        "people_without_fm",
        f"People outside the 1 mV/m contour of every full-service FM station; {_FM_COUNTED}",
    ),
    integer("people_unserved_today", f"{_UNSERVED} in this period today; {_FM_COUNTED}"),
    integer("people_unserved_after", f"{_UNSERVED} in this period under the proposal; {_FM_COUNTED}"),
    integer(
        "people_underserved_today",
        f"{_UNDERSERVED} in this period today, including the unserved; {_FM_COUNTED}",
    ),
    integer(
        "people_underserved_after",
        f"{_UNDERSERVED} in this period under the proposal, including the unserved; {_FM_COUNTED}",
    ),
    integer(
        "people_skywave_only_today",
        "People who receive a Class A station's interference-free skywave today, but have no AM primary or FM "
        "service; NULL except at night, and unless FM was counted",
    ),
    *(
        integer(
            f"am_{period}_{name}",
            f"Number of AM stations that give primary service to at least half of the block group's people {hours} "
            f"{situation}; NULL unless the run studied that scenario for every US station",
        )
        for period, hours in {"night": "at night", "day": "by day"}.items()
        for name, situation in _SITUATIONS.items()
    ),
    *(
        integer(
            f"people_{state}_night_{name}",
            f"{who} at night {situation}. This allows for AM service to part of the block group; NULL unless the run "
            "counted FM and studied that scenario",
        )
        for state, who in {"unserved": _UNSERVED, "underserved": _UNDERSERVED}.items()
        for name, situation in _SITUATIONS.items()
    ),
    text("case_description", "What the case assumes"),
    text(
        "used_by_scenarios",
        "Names of the run's scenarios that amount to this option in this period, separated by commas; NULL if none does",
    ),
]

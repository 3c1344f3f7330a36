"""Fields for the options of each period, and for the measures on which they are compared."""

from data_contracts.fields.builders import ALL_GAINS_USED, choice, flag, integer, number, text

_FM_COUNTED = "NULL unless FM was counted"
_GRADES = {20: "clearly (20 dB)", 14: "with a usable signal (14 dB)"}

OPTION_FIELDS = [
    text(
        "option",
        "Name of the option, which is one choice of rules for one period. `current` is the rules in force. Names "
        "repeat between periods",
    ),
    text("option_title", "The option's title, as documents show it"),
    choice(
        "proposed_by",
        "Where the option comes from",
        {
            "today": "the rules in force",
            "notice": "FCC 18-139, or the 2015 proposal that it describes",
            "commenter": "a commenter's proposal that the notice describes",
            "user": "one of the run's own scenarios, which matches no other option in this period",
        },
    ),
    text(
        "class_a_rule",
        "Name of the scenario that the option's protection of Class A stations comes from, such as `current` or "
        "`alt_1`. By day, `alt_1` stands for the 0.5 mV/m contour that both alternatives protect",
    ),
    flag(
        "rss_rollback",
        "True if the option returns to a co-channel RSS with 50% exclusion (¶15); NULL except for a built-in "
        "nighttime option",
    ),
    flag(
        "day_class_a_change",
        "True if Class A stations are protected by day to 0.5 mV/m instead of 0.1 mV/m (¶12); NULL at night and "
        "for a user's option",
    ),
    flag(
        "day_table_change",
        "True if the proposed table of prohibited daytime overlap applies (¶15); NULL at night and for a user's "
        "option",
    ),
    number(
        "allowed_today_w",
        "Power that the rules in force allow the station, or its licensed power if that is higher; NULL for a "
        "Class A station, and for a Class C station at night",
    ),
    number(
        "allowed_w",
        "Power that the station could use if no other station changed, or its licensed power if that is higher; "
        "NULL for a Class A station, and for a Class C station at night",
    ),
    integer(
        "limited_by_facility_id",
        "Facility ID of the station whose protection limits this station's power; NULL if no station does",
        1,
    ),
    text(
        "limited_by_call_sign",
        "Call sign of the station whose protection limits this station's power; NULL if no station does",
    ),
    integer(
        "people_gained",
        f"People who gain the station's primary service {ALL_GAINS_USED}; NULL if there are no population data "
        "for its state or territory",
    ),
    integer(
        "people_lost",
        f"People who lose the station's primary service {ALL_GAINS_USED}, including this one; NULL if there are "
        "no population data for its state or territory",
    ),
    integer(
        "skywave_listeners_today",
        "People who can hear the station's skywave at 20 dB in an average nighttime hour today; NULL except for a "
        "Class A station at night",
    ),
    integer(
        "skywave_listeners_lost",
        f"Fall in the number of people who can hear the station's skywave at 20 dB in an average nighttime hour "
        f"{ALL_GAINS_USED}; NULL except for a Class A station at night",
        None,
    ),
    *(
        integer(
            f"presunrise_months_{change}",
            f"Number of months in which the station's presunrise power would be at least 1 W {comparison} than "
            "today's rules allow; NULL except for a Class D station at night in the primary case",
            0,
            12,
        )
        for change, comparison in (("cut", "lower"), ("raised", "higher"))
    ),
    *(
        integer(
            f"monitors_at_{grade}_db",
            f"Number of US AM stations that receive this Primary Entry Point {quality} in at least half of all "
            "nighttime hours",
        )
        for grade, quality in _GRADES.items()
    ),
    *(
        integer(
            f"stations_monitoring_at_{grade}_db",
            f"Number of US AM stations that receive some AM Primary Entry Point {quality} in at least half of all "
            "nighttime hours; NULL except at night",
        )
        for grade, quality in _GRADES.items()
    ),
    integer(
        "people_gaining", "People who gain primary service from at least one AM station, each counted once"
    ),
    integer(
        "people_losing", "People who lose primary service from at least one AM station, each counted once"
    ),
    integer(
        "first_service_gained", f"People who gain a first aural service, counting AM and FM; {_FM_COUNTED}"
    ),
    integer(
        "second_service_gained", f"People who gain a second aural service, counting AM and FM; {_FM_COUNTED}"
    ),
    integer(
        "only_service_lost", f"People who lose their only aural service, counting AM and FM; {_FM_COUNTED}"
    ),
]

_GAINING_DAYTIMERS = "Number of daytimers that gain nighttime power and {}; NULL except at night"
_PRESUNRISE = (
    "Number of Class D stations whose presunrise power would be at least 1 W {} than today's rules allow in some "
    "month; NULL except at night in the primary case"
)

SCORECARD_FIELDS = [
    flag(
        "is_primary_case", "True if the row is for the primary case, which is the one that documents report"
    ),
    integer(
        "stations_gaining",
        "Number of stations that could use at least 1 W more than the rules in force allow",
    ),
    integer(
        "known_antennas_gaining",
        "Number of stations that gain power, leaving out the directional stations that are modeled as a single tower",
    ),
    integer(
        "stations_doubling",
        "Number of stations that gain, and could use at least twice the power allowed today",
    ),
    integer(
        "daytimers_gaining",
        "Number of daytimers that could use at least 1 W more than the rules in force allow",
    ),
    number("median_daytimer_w", "Median power allowed to the daytimers that gain; NULL if none does"),
    integer("daytimers_from_under_1_w", _GAINING_DAYTIMERS.format("are allowed less than 1 W today")),
    integer("daytimers_to_50_w", _GAINING_DAYTIMERS.format("could use 50 W or more")),
    integer("daytimers_to_250_w", _GAINING_DAYTIMERS.format("could use 250 W or more")),
    integer(
        "daytimers_reaching_community",
        _GAINING_DAYTIMERS.format("would serve the center of their community of license")
        + " in the primary case",
    ),
    integer(
        "first_local_night_services",
        _GAINING_DAYTIMERS.format(
            "are licensed to a community with no full-time AM or full-service FM station, whether or not their "
            "signal would reach it"
        )
        + ", and unless FM was counted",
    ),
    integer(
        "first_local_reaching_community",
        "Number of the daytimers in `first_local_night_services` that would serve the center of their community of "
        "license, leaving out those whose community was not found; NULL except at night in the primary case, and "
        "unless FM was counted",
    ),
    integer(
        "known_antennas_skywave_lost",
        "The part of `skywave_listeners_lost` that is left without the directional stations that are modeled as a "
        "single tower; NULL except at night",
        None,
    ),
    integer("presunrise_stations_cut", _PRESUNRISE.format("lower")),
    integer("presunrise_stations_raised", _PRESUNRISE.format("higher")),
]

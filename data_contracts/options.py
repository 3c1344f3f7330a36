"""The tables of options. An option is one choice of rules for one period, and a scenario is three options."""

from data_contracts.codes import CRITICAL_HOURS_BASES, CRITICAL_HOURS_RULES, DAY_RULES, NIGHT_RULES
from data_contracts.fields import table

_CASES = "Nighttime options are calculated in every case, and the others only in the primary case"
_PRIMARY_CASE = "NULL except in the primary case"
_MONITORS = (
    "Number of US AM stations that receive this station at {} dB in at least half of all nighttime hours; NULL "
    "except for a Primary Entry Point at night in the primary case"
)

RULE_OPTIONS = table(
    "rule_options",
    "One row per period and option: the choices that make up the option",
    """period option option_title position proposed_by class_a_rule rss_rollback? day_class_a_change?
    day_table_change?""",
    key="period option",
    position="The option's place in a list of its period's options, starting at 1. A user's options share the last",
)

SCENARIO_OPTIONS = table(
    "scenario_options",
    "One row per scenario and period: the option that the scenario amounts to in that period. Sweeps are not included",
    "scenario period option",
    key="scenario period",
)

OPTION_STATIONS = table(
    "option_stations",
    f"One row per US station, period, option and case: its power, and the listeners it gains and loses. {_CASES}",
    """facility_id call_sign period option case_name frequency_khz allowed_today_w? allowed_w? gains?
    limited_by_facility_id? limited_by_call_sign? binding_rule? people_gained? people_lost? reaches_community?
    gain_first_service? lose_only_service? skywave_listeners_today? skywave_listeners_lost? presunrise_months_cut?
    presunrise_months_raised? monitors_at_20_db? monitors_at_14_db? basis? caveat?""",
    key="period option case_name facility_id",
    values={
        "binding_rule": {**NIGHT_RULES, **DAY_RULES, **CRITICAL_HOURS_RULES},
        "basis": CRITICAL_HOURS_BASES,
    },
    gains="True if the option allows the station at least 1 W more than the rules in force do; NULL for a Class A "
    "station, and for a Class C station at night",
    reaches_community="True if the station serves the center of its community of license when it alone uses its "
    f"power gain; {_PRIMARY_CASE}, in critical hours, or if the community was not found",
    gain_first_service=f"People who gain the station, and have no AM primary or FM service today; {_PRIMARY_CASE}, "
    "and only if FM was counted",
    lose_only_service="People who lose the station, and would be left with no AM primary or FM service; "
    f"{_PRIMARY_CASE}, and only if FM was counted",
    monitors_at_20_db=_MONITORS.format(20),
    monitors_at_14_db=_MONITORS.format(14),
    basis="The largest assumption behind the station's power under the option; NULL if it has no power study",
)

OPTION_TOTALS = table(
    "option_totals",
    "One row per period, option, case and area (the nation or a state): the people who gain and lose service, with "
    f"each person counted once. {_CASES}",
    """period option case_name level state? population people_gaining people_losing first_service_gained?
    second_service_gained? only_service_lost? become_underserved? lose_last_skywave? stations_monitoring_at_20_db?
    stations_monitoring_at_14_db? caveat?""",
    key="period option case_name level state",
    values={"level": {"nation": "the whole country", "state": "one state or territory"}},
)

OPTION_TABLES = (RULE_OPTIONS, SCENARIO_OPTIONS, OPTION_STATIONS, OPTION_TOTALS)

"""The views of the schema `main`, in the order in which they are created. Their SQL is in sql/views."""

from dataclasses import replace

from data_contracts.catalog import CHANGE_HISTORY
from data_contracts.codes import (
    CRITICAL_HOURS_BASES,
    CRITICAL_HOURS_RULES,
    DAY_RULES,
    NIGHT_RULES,
    OWN_ANTENNA_BASES,
)
from data_contracts.fields import table
from data_contracts.results import INTERFERER_RANK

_COMBINED_BASIS = (
    "The largest assumption behind either the power available today or the power under the proposal"
)
_NO_FOREIGN_ARRAY = (
    "True if none of the co-channel Canadian and Mexican stations of this class is directional at night"
)

VIEWS = (
    replace(
        CHANGE_HISTORY,
        name="changes",
        description="One row per license fact or nighttime result that changed in the latest run. "
        "`change_history` covers all runs",
    ),
    table(
        "former_call_signs",
        "One row per US station and call sign that it is known to have had before. Another station may have that "
        "call sign now",
        "facility_id call_sign former_call_sign known_from",
        key="facility_id former_call_sign",
    ),
    table(
        "night_case_gains",
        "One row per station, proposal and case: nighttime power under the rules in force and under the "
        "proposal, both calculated in that case",
        """facility_id call_sign scenario case_name is_daytimer frequency_khz current_w proposed_w gain_w gains
        basis caveat?""",
        key="facility_id scenario case_name",
        basis=_COMBINED_BASIS,
    ),
    table(
        "night_upper_bounds",
        "One row per station and scenario: a nighttime power that no case exceeds, whatever the interferers' "
        "unknown patterns are",
        "facility_id call_sign scenario upper_bound_w caveat?",
        key="facility_id scenario",
    ),
    table(
        "night_gains",
        "One row per station and proposal: nighttime power under the rules in force and under the proposal in "
        "the primary case, with the range over all cases. Neither power is ever below the licensed power",
        """facility_id call_sign scenario is_daytimer current_w proposed_w gain_w basis gains power_band
        proposed_high_w licensed_night_w? binding_call_sign? binding_rule frequency_khz channel_type
        station_class city? state? caveat? lowest_w? highest_w? gains_in_every_case? gains_in_some_case?
        lowest_case? highest_case? binding_facility_id?""",
        key="facility_id scenario",
        basis=_COMBINED_BASIS,
    ),
    table(
        "unknown_arrays",
        "One row per US station and period in which it is directional but has no usable tower data. In that "
        "period it is modeled as a single tower",
        "facility_id call_sign period",
        key="facility_id period",
    ),
    table(
        "night_headline",
        "The number of daytimers that gain at least 1 W at night in the primary case, by proposal, power "
        "range and basis",
        "scenario power_band basis stations caveat?",
        key="scenario power_band basis",
        stations="Number of daytimers that gain at least 1 W at night",
    ),
    table(
        "night_backtest",
        "One row per Class D station with nighttime power: the limit calculated under the rules in force, "
        "compared with its licensed power",
        """facility_id call_sign frequency_khz channel_type licensed_night_w permitted_w class_a_limit_w?
        limit_to_licence class_a_limit_to_licence? is_clean_case binding_call_sign? binding_rule basis caveat?
        directional older_rule_w? older_rule_to_licence? binding_facility_id?""",
        key="facility_id",
    ),
    table(
        "night_backtest_summary",
        "How the calculated nighttime limits of Class D stations compare with their licensed powers, by "
        "channel type and basis. It summarizes `night_backtest`",
        """channel_type basis stations median_limit_to_licence within_25_pct within_3_db_pct under_half_pct caveat?
        median_older_rule_to_licence? older_rule_within_3_db_pct?""",
        key="channel_type basis",
    ),
    table(
        "treaty_backtest",
        "One row per nondirectional Class D station with nighttime power and class of co-channel Canadian or "
        "Mexican station: the calculated treaty limit, compared with the licensed power",
        """facility_id call_sign frequency_khz protected_class licensed_night_w limit_w limit_over_licence_db
        is_clean_case caveat?""",
        key="facility_id protected_class",
        limit_w="Highest nighttime power that protects the co-channel Canadian and Mexican stations of this class",
        is_clean_case=_NO_FOREIGN_ARRAY,
    ),
    table(
        "treaty_backtest_summary",
        "How the calculated treaty limits compare with licensed nighttime powers, by class of protected "
        "station and by whether any of those stations is directional. It summarizes `treaty_backtest`",
        "protected_class is_clean_case stations stations_within stations_under median_over_licence_db caveat?",
        key="protected_class is_clean_case",
        is_clean_case=_NO_FOREIGN_ARRAY,
    ),
    table(
        "power_gains",
        "One row per station, proposal and period: power under the rules in force and under the proposal",
        """facility_id call_sign scenario period licensed_w? current_w proposed_w gain_w gains binding_call_sign?
        binding_rule basis caveat? as_one_tower binding_facility_id?""",
        key="facility_id scenario period",
        values={
            "basis": CRITICAL_HOURS_BASES,
            "binding_rule": {**NIGHT_RULES, **DAY_RULES, **CRITICAL_HOURS_RULES},
        },
        basis=_COMBINED_BASIS,
    ),
    table(
        "gain_by_change",
        "One row per station, proposal and period: the power added by each part of the proposal alone, and by "
        "the whole proposal. The parts need not add up to the whole",
        """facility_id call_sign scenario period current_w class_a_gain_w? rss_gain_w day_rules_gain_w? gain_w basis
        caveat? as_one_tower""",
        key="facility_id scenario period",
        values={"basis": CRITICAL_HOURS_BASES},
        gain_w="Power added by the whole proposal. It is negative if the proposal permits less",
        basis=_COMBINED_BASIS,
    ),
    table(
        "day_existing_overlaps",
        "One row per pair of US stations whose licensed daytime contours already have overlap that the rules "
        "in force prohibit",
        "facility_id other_facility_id separation_khz both_non_directional both_class_c limit_to_licence caveat?",
        key="facility_id other_facility_id",
        limit_to_licence="Power at which the pair's mildest overlap would disappear, divided by the licensed power",
    ),
    table(
        "owner_sizes",
        "One row per US station: the number of AM stations listed under its licensee's name",
        "facility_id call_sign stations_held owner?",
        key="facility_id",
    ),
    table(
        "gains_by_owner_size",
        "Power and listeners gained, by proposal, period, basis and the number of AM stations listed under "
        "the licensee's name",
        """scenario period stations_held basis stations gainers median_gain_w? new_listeners? caveat?
        gainers_as_one_tower new_listeners_as_one_tower""",
        key="scenario period stations_held basis",
        values={"basis": CRITICAL_HOURS_BASES},
        basis=_COMBINED_BASIS,
    ),
    table(
        "sweep_results",
        "One row per scenario: the nighttime service gained and lost from the studied stations, for comparing "
        "the settings in a sweep",
        """sweep? scenario description gainers gain_any_primary lose_any_primary lose_any_secondary is_unbeaten caveat?
        case_name""",
        key="scenario",
        gainers="Number of stations that gain at least 1 W at night",
    ),
    table(
        "rss_interferers",
        "One row per station, RSS method and interferer, as in `rss_contributions`, with the interferer's "
        "location, power and distance",
        """facility_id call_sign rss_method rank interferer_facility_id interferer_call_sign interferer_frequency_khz
        interferer_city? interferer_state? interferer_country? interferer_power_w? held_to_w? distance_km?
        contribution_mv_m included left_out_reason? rss_mv_m basis caveat?""",
        key="facility_id rss_method rank",
        values={"basis": OWN_ANTENNA_BASES},
        rank=INTERFERER_RANK,
        distance_km="Distance between the station's site and the interferer's site",
        basis="What was assumed about the interferer's antenna",
    ),
    table(
        "daytimer_communities",
        "One row per daytimer: whether its community has any other station, and whether it has an FM translator",
        """facility_id call_sign city? state? is_only_local_station? other_local_stations? other_local_facility_ids?
        has_translator? translator_facility_id? translator_call_sign? translator_frequency_mhz?
        translator_distance_km? translator_basis?""",
        key="facility_id",
    ),
    table(
        "missing_designs",
        "One row per daytimer and scenario that has no design in `night_designs`. Stations on local channels "
        "and in the expanded band are not designed, and are not listed",
        "facility_id call_sign scenario",
        key="facility_id scenario",
    ),
)

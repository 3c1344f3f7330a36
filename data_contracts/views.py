"""The views, in the order they are made. Their SQL is in sql/views."""

from dataclasses import replace

from data_contracts.catalogue import CHANGE_HISTORY
from data_contracts.fields import table

VIEWS = (
    replace(CHANGE_HISTORY, name="changes", description="The latest run's rows of `change_history`"),
    table(
        "night_case_gains",
        "One row a station, proposal and case: night power under the rules in force and as proposed, in that case",
        """facility_id call_sign scenario case_name is_daytimer frequency_khz current_w proposed_w gain_w gains
        basis caveat?""",
        basis="The weaker basis of the two answers",
    ),
    table(
        "night_upper_bounds",
        "One row a station and scenario: a night power that no case exceeds, whatever the interferers' unknown patterns",
        "facility_id call_sign scenario upper_bound_w caveat?",
    ),
    table(
        "night_gains",
        "One row a station and proposal: night power now and as proposed. A licence is never cut back",
        """facility_id call_sign scenario is_daytimer current_w proposed_w gain_w basis gains power_band
        proposed_high_w licensed_night_w? binding_call_sign? binding_rule frequency_khz channel_type
        station_class city? state? caveat? lowest_w? highest_w? gains_in_every_case? gains_in_some_case?
        lowest_case? highest_case?""",
        basis="The weaker basis of the two answers",
    ),
    table(
        "unknown_arrays",
        "One row a US station and period in which it is directional without usable tower data. Its results in "
        "that period are for a single tower in its place",
        "facility_id call_sign period",
    ),
    table(
        "night_headline",
        "Daytimers that gain at least 1 W at night in the leading case, by proposal, power band and basis",
        "scenario power_band basis stations caveat?",
    ),
    table(
        "night_backtest",
        "One row a Class D station with night power: the limit under the rules in force against its licence",
        """facility_id call_sign frequency_khz channel_type licensed_night_w permitted_w class_a_limit_w?
        limit_to_licence class_a_limit_to_licence? is_clean_case binding_call_sign? binding_rule basis caveat?
        directional older_rule_w? older_rule_to_licence?""",
    ),
    table(
        "night_backtest_summary",
        "`night_backtest` by channel type and basis",
        """channel_type basis stations median_limit_to_licence within_25_pct within_3_db_pct under_half_pct caveat?
        median_older_rule_to_licence? older_rule_within_3_db_pct?""",
    ),
    table(
        "treaty_backtest",
        "One row a non-directional Class D night licence and class of co-channel Canadian or Mexican station: the "
        "treaty limit against the licence",
        """facility_id call_sign frequency_khz protected_class licensed_night_w limit_w limit_over_licence_db
        is_clean_case caveat?""",
        is_clean_case="None of those stations is directional",
    ),
    table(
        "treaty_backtest_summary",
        "`treaty_backtest` by class, and by whether any of the protected stations is directional",
        "protected_class is_clean_case stations stations_within stations_under median_over_licence_db caveat?",
        is_clean_case="None of the protected stations is directional",
    ),
    table(
        "power_gains",
        "One row a station, proposal and period (night, day or critical_hours): power now and as proposed",
        """facility_id call_sign scenario period licensed_w? current_w proposed_w gain_w gains binding_call_sign?
        binding_rule basis caveat? as_one_tower""",
        basis="The weaker basis of the two answers",
    ),
    table(
        "gain_by_change",
        "One row a station, proposal and period: its gain from each change alone, and from all together",
        """facility_id call_sign scenario period current_w class_a_gain_w? rss_gain_w day_rules_gain_w? gain_w basis
        caveat? as_one_tower""",
    ),
    table(
        "day_existing_overlaps",
        "One row a pair of US stations whose licensed day contours the rules in force find already overlapping",
        "facility_id other_facility_id separation_khz both_non_directional both_class_c limit_to_licence caveat?",
        limit_to_licence="The mildest overlap: the power at which it would clear, divided by the licensed power",
    ),
    table(
        "owner_sizes",
        "One row a US station: how many listed AM stations are held under its licensee's name",
        "facility_id call_sign stations_held",
    ),
    table(
        "gains_by_owner_size",
        "Gains by proposal, period, basis, and the number of listed AM stations held under the licensee's name",
        """scenario period stations_held basis stations gainers median_gain_w? new_listeners? caveat?
        gainers_as_one_tower new_listeners_as_one_tower""",
    ),
    table(
        "sweep_results",
        "One row a scenario: the studied stations' night gains against losses, for comparing the settings of a sweep",
        """sweep? scenario description gainers gain_any_primary lose_any_primary lose_any_secondary is_unbeaten caveat?
        case_name""",
    ),
    table(
        "rss_interferers",
        "`rss_contributions` with each interferer's place, power and distance",
        """facility_id call_sign rss_method rank interferer_facility_id interferer_call_sign interferer_frequency_khz
        interferer_city? interferer_state? interferer_country? interferer_power_w? held_to_w? distance_km?
        contribution_mv_m included left_out_reason? rss_mv_m basis caveat?""",
        distance_km="Distance between the two sites",
    ),
    table(
        "missing_designs",
        "One row a daytimer and scenario that `night_designs` lacks",
        "facility_id call_sign scenario",
    ),
)

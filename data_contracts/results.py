"""The tables that the studies fill."""

from data_contracts.fields import table

NIGHT_POWER = table(
    "night_power",
    "One row a US Class B or D station and scenario: the most night power permitted, and what sets it",
    """facility_id call_sign scenario frequency_khz channel_type licensed_night_w? class_a_limit_w?
    foreign_limit_w? cap_w permitted_w permitted_high_w binding_facility_id? binding_call_sign? binding_rule
    reaches_class_b nif_mv_m rss_method assumed_conductivity basis caveat? domestic_limit_w?
    foreign_class_a_limit_w? baseline_w? without_narba_w? least_class_b_w? rules_limit_w?""",
    key="facility_id scenario",
    rules={
        "permitted power above a limit": (
            "permitted_w <= cap_w AND permitted_w <= coalesce(class_a_limit_w, permitted_w)"
            " AND permitted_w <= coalesce(foreign_limit_w, permitted_w)"
        ),
        "the high estimate is below the answer": "permitted_high_w >= permitted_w",
        "a limit under the cap without a binding station": (
            "binding_facility_id IS NOT NULL OR permitted_w = cap_w"
            " OR binding_rule IN ('bahamas_distance', 'bahamas_skywave')"
        ),
        "the answer is above the rules' own limit": "permitted_w <= coalesce(rules_limit_w, permitted_w)",
        "the answer is not the least of its limits": (
            "permitted_w = least(cap_w, coalesce(domestic_limit_w, cap_w), coalesce(foreign_limit_w, cap_w))"
        ),
    },
    rss_method="How `nif_mv_m` is summed; joins to `rss_contributions`",
)

NIGHT_CASES = table(
    "night_cases",
    "One row a studied station, scenario and case: its night power under each fair reading. Sweeps have none",
    """facility_id call_sign scenario case_name frequency_khz channel_type class_a_limit_w? foreign_limit_w?
    permitted_w binding_facility_id? binding_call_sign? binding_rule basis caveat? baseline_w? limits_digest?""",
    key="facility_id scenario case_name",
)

BACKTEST_LIMITS = table(
    "backtest_limits",
    "One row a Class D station with night power: more limits to hold against its licence; see `night_backtest`",
    """facility_id call_sign frequency_khz older_rule_w neighbour_class_a_limit_w? neighbour_class_a_is_directional
    neighbour_class_b_c_limit_w? neighbour_class_b_c_is_directional caveat?""",
    key="facility_id",
)

NIGHT_LIMITS = table(
    "night_limits",
    "The calculations: one row for each station, scenario, protected station and rule. It holds every limit up to "
    "50 kW, the most that any station may run. Above that it holds only those of co-channel US Class A stations, "
    "and those behind the columns of `night_power`",
    """facility_id call_sign scenario frequency_khz rank protected_facility_id? protected_call_sign?
    protected_frequency_khz rule inside_protected_area point_latitude point_longitude distance_km azimuth_deg?
    low_angle_deg? high_angle_deg? skywave_factor? groundwave_factor? contour_mv_m? rss_method? rss_mv_m?
    smallest_included_mv_m? protection_ratio allowed_field_mv_m permitted_radiation_mv_m
    radiation_at_1_kw_mv_m? limit_w margin_db? basis caveat? skywave_curve?""",
    key="facility_id scenario rank",
    protected_facility_id="Facility id of the protected station; NULL where §73.25(b) protects land in the Bahamas",
    protected_call_sign="Call sign of the protected station; NULL where §73.25(b) protects land in the Bahamas",
    contour_mv_m="Level of the protected contour; abroad, the level protected at the point",
    rss_mv_m="The protected station's RSS, without the studied station's own present signal",
)

NIGHT_RADIATION = table(
    "night_radiation",
    "One row a station and scenario: permitted radiation by azimuth beside its pattern, at 1 km",
    "facility_id call_sign scenario frequency_khz allowed_by_azimuth_mv_m pattern_by_azimuth_mv_m basis caveat?",
    key="facility_id scenario",
)

RSS_CONTRIBUTIONS = table(
    "rss_contributions",
    "One row a station, RSS method and interferer, at the station's site: every signal that counts with any "
    "one interferer left out, and up to three more; then up to ten that would have entered it had they counted",
    """facility_id call_sign frequency_khz rss_method rank interferer_facility_id interferer_call_sign
    interferer_frequency_khz contribution_mv_m included rss_mv_m basis caveat? left_out_reason? held_to_w?""",
    key="facility_id rss_method rank",
    rules={"left out without a reason": "included = (left_out_reason IS NULL)"},
    basis="What was assumed about the interferer's antenna",
)

_NEVER_CUT_BACK = {"a licence is cut back": "permitted_w >= licensed_w"}

DAY_POWER = table(
    "day_power",
    "One row a US Class B, C or D station and scenario: the most day power without prohibited overlap",
    """facility_id call_sign scenario frequency_khz licensed_w permitted_w binding_facility_id?
    binding_call_sign? binding_rule existing_overlap assumed_conductivity basis caveat? together_w?
    domestic_limit_w? foreign_class_a_limit_w? foreign_limit_w? blanketing_limit_w? blanketed_people?
    people_in_25_mv_m? baseline_w? without_narba_w?""",
    key="facility_id scenario",
    rules=_NEVER_CUT_BACK
    | {
        "the power together is not between the licence and the limit": (
            "together_w BETWEEN licensed_w AND permitted_w"
        )
    },
    domestic_limit_w="The limit of §73.37(a) alone; NULL if it lies over the cap of the station's class",
    foreign_class_a_limit_w="The treaty limit set by co-channel foreign Class A stations alone; NULL over the cap",
    foreign_limit_w="The treaty limit, by the Region 2 agreement; NULL over the cap",
)

DAY_LIMITS = table(
    "day_limits",
    "The working: one row a station, scenario, other station and row of the overlap table, within 3 dB of the "
    "answer, and those behind the other limits in `day_power`",
    """facility_id call_sign scenario frequency_khz rank other_facility_id other_call_sign other_frequency_khz
    rule own_contour_mv_m other_contour_mv_m point_latitude point_longitude distance_km azimuth_deg? touching_w
    existing_overlap limit_w basis caveat?""",
    key="facility_id scenario rank",
)

CRITICAL_HOURS = table(
    "critical_hours",
    "One row a US Class B, C or D station and scenario: power in the two hours after sunrise and before sunset",
    """facility_id call_sign scenario frequency_khz licensed_w licensed_day_w permitted_w binding_facility_id?
    binding_call_sign? binding_rule protected_facility_id? protected_call_sign? distance_km? azimuth_deg?
    permitted_radiation_mv_m? limit_w? day_permitted_w with_day_increase_w cuts_back_day_increase
    treaty_may_bind antenna_basis basis caveat? together_w? baseline_w?""",
    key="facility_id scenario",
    rules=_NEVER_CUT_BACK,
    licensed_w="Licensed critical-hours power, or the day power if the licence gives none",
    permitted_w="What it may run by day under the scenario, as far as the curves allow; never under the licence",
    together_w="The same, from its `together_w` by day",
    distance_km="Distance to the tightest point of the Class A's contour; 0 inside it",
    permitted_radiation_mv_m="Read from the curves, at 1 km",
)

TWILIGHT_POWER = table(
    "twilight_power",
    "One row a US Class D station, scenario, month and period (presunrise or postsunset), under §73.99",
    """facility_id call_sign scenario month period frequency_khz channel_type paragraph time_zone start_local?
    end_local? permitted_w? first_half_hour_w? second_half_hour_w? second_hour_w? after_6pm_w?
    binding_facility_id? binding_call_sign? binding_rule night_limit_w? diurnal_factor? basis caveat? usable_w?""",
    key="facility_id scenario month period",
    rules={"over the 500 W of §73.99(a)": "permitted_w <= 500"},
    permitted_w="What §73.99 allows through the whole period; 0 if not eligible, NULL if there is no such period",
)

CHANGE_EFFECTS = table(
    "change_effects",
    "Permitted power with one of a proposal's three changes made alone; `gain_by_change` shows the gains",
    "facility_id call_sign scenario period change frequency_khz permitted_w basis caveat?",
    key="facility_id scenario period change",
)

STATION_NIF = table(
    "station_nif",
    "One row a US station: the night interference-free level at its site, under both RSS methods",
    """facility_id call_sign frequency_khz nif_in_force_mv_m nif_co_channel_mv_m nif_in_force_low_mv_m
    nif_co_channel_low_mv_m caveat?""",
    key="facility_id",
)

NIGHT_DESIGNS = table(
    "night_designs",
    "One row a daytimer and scenario: its best night array, acting alone. It is filled once the daytimers are designed, "
    "and a new run keeps the rows whose limits it leaves unchanged; see `missing_designs`",
    """facility_id call_sign scenario frequency_khz channel_type objective single_tower_w designed_w nominal_w lowest_w
    highest_w population_single_tower population_designed tower_count why_no_array? binding_facility_id?
    binding_call_sign? binding_rule rms_theoretical_mv_m? rss_over_rms drift_margin_db? field_ratios phases_deg
    spacings_deg orientations_deg heights_deg pattern_by_azimuth_mv_m? basis caveat? holds_drift? drift_w?
    least_class_b_w? single_least_class_b_w?""",
    key="facility_id scenario",
    rules={"the stated power is over the limit": "nominal_w <= designed_w + 1e-6"},
    lowest_w="The least that the design is permitted in any case",
    highest_w="The most",
    tower_count="The design's towers; 1 if no array beats the single tower",
    rms_theoretical_mv_m="At `nominal_w`, with one ohm of loss in each tower of an array; NULL under 1 W",
    pattern_by_azimuth_mv_m="The standard pattern along the ground at `nominal_w`, every 5° from true north",
)

RESULT_TABLES = (
    *(NIGHT_POWER, NIGHT_LIMITS, NIGHT_RADIATION, RSS_CONTRIBUTIONS, DAY_POWER, DAY_LIMITS),
    *(
        CRITICAL_HOURS,
        TWILIGHT_POWER,
        CHANGE_EFFECTS,
        STATION_NIF,
        NIGHT_CASES,
        BACKTEST_LIMITS,
        NIGHT_DESIGNS,
    ),
)

"""The tables that the power studies fill."""

from data_contracts.codes import (
    CRITICAL_HOURS_BASES,
    CRITICAL_HOURS_RULES,
    DAY_PROTECTIONS,
    DAY_RULES,
    DESIGN_RULES,
    OWN_ANTENNA_BASES,
    TWILIGHT_PERIODS,
    TWILIGHT_RULES,
)
from data_contracts.fields import table

INTERFERER_RANK = (
    "Rank of the interferer, strongest first. Signals that the RSS method does not count come after all those "
    "that it does"
)

NIGHT_POWER = table(
    "night_power",
    "One row per US Class B or D station and scenario: the highest nighttime power permitted in the primary "
    "case, and what limits it",
    """facility_id call_sign scenario frequency_khz channel_type licensed_night_w? class_a_limit_w?
    foreign_limit_w? cap_w permitted_w permitted_high_w binding_facility_id? binding_call_sign? binding_rule
    reaches_class_b nif_mv_m rss_method assumed_conductivity basis caveat? domestic_limit_w?
    foreign_class_a_limit_w? baseline_w? without_narba_w? least_class_b_w? rules_limit_w?""",
    key="facility_id scenario",
    rules={
        "permitted_w is above a limit": (
            "permitted_w <= cap_w AND permitted_w <= coalesce(class_a_limit_w, permitted_w)"
            " AND permitted_w <= coalesce(foreign_limit_w, permitted_w)"
        ),
        "permitted_high_w is below permitted_w": "permitted_high_w >= permitted_w",
        "permitted_w is below the cap, but no limiting station is named": (
            "binding_facility_id IS NOT NULL OR permitted_w = cap_w"
            " OR binding_rule IN ('bahamas_distance', 'bahamas_skywave')"
        ),
        "permitted_w is above rules_limit_w": "permitted_w <= coalesce(rules_limit_w, permitted_w)",
        "permitted_w is not the lowest of its limits": (
            "permitted_w = least(cap_w, coalesce(domestic_limit_w, cap_w), coalesce(foreign_limit_w, cap_w))"
        ),
    },
    rss_method="How the RSS behind `nif_mv_m` is calculated. It joins to `rss_contributions`",
)

NIGHT_CASES = table(
    "night_cases",
    "One row per US Class B or D station, scenario and case: the highest nighttime power permitted under that "
    "case's assumptions. Scenarios from sweeps are not included",
    """facility_id call_sign scenario case_name frequency_khz channel_type class_a_limit_w? foreign_limit_w?
    permitted_w binding_facility_id? binding_call_sign? binding_rule basis caveat? baseline_w? limits_digest?
    permitted_high_w?""",
    key="facility_id scenario case_name",
    rules={"permitted_high_w is below permitted_w": "permitted_high_w >= permitted_w"},
)

BACKTEST_LIMITS = table(
    "backtest_limits",
    "One row per Class D station with nighttime power: additional calculated limits to compare with its "
    "license; see `night_backtest` and `treaty_backtest`",
    """facility_id call_sign frequency_khz older_rule_w neighbour_class_a_limit_w? neighbour_class_a_is_directional
    neighbour_class_b_c_limit_w? neighbour_class_b_c_is_directional caveat?""",
    key="facility_id",
)

NIGHT_LIMITS = table(
    "night_limits",
    "The detailed nighttime calculations: one row per station, scenario, protected station and rule. It "
    "includes every limit up to 50 kW, the most that any station may use. Above that, it includes only the "
    "limits set by co-channel US Class A stations and those shown in `night_power`",
    """facility_id call_sign scenario frequency_khz rank protected_facility_id? protected_call_sign?
    protected_frequency_khz rule inside_protected_area point_latitude point_longitude distance_km azimuth_deg?
    low_angle_deg? high_angle_deg? skywave_factor? groundwave_factor? contour_mv_m? rss_method? rss_mv_m?
    smallest_included_mv_m? protection_ratio allowed_field_mv_m permitted_radiation_mv_m
    radiation_at_1_kw_mv_m? limit_w margin_db? basis caveat? skywave_curve?""",
    key="facility_id scenario rank",
    protected_facility_id="Facility ID of the protected station; NULL where §73.25(b) protects land in the Bahamas",
    protected_call_sign="Call sign of the protected station; NULL where §73.25(b) protects land in the Bahamas",
    rss_mv_m="The protected station's root sum square (RSS) of interference, without this station's present "
    "signal; NULL if the protection uses no RSS",
)

NIGHT_RADIATION = table(
    "night_radiation",
    "One row per US Class B or D station and scenario: its permissible nighttime radiation and its pattern, "
    "by azimuth",
    "facility_id call_sign scenario frequency_khz allowed_by_azimuth_mv_m pattern_by_azimuth_mv_m basis caveat?",
    key="facility_id scenario",
)

RSS_CONTRIBUTIONS = table(
    "rss_contributions",
    "One row per station, RSS method and interferer: the nighttime interference at the station's site. It "
    "lists every signal that would be in the RSS if any one interferer were removed, and up to three weaker "
    "ones. It then lists up to ten signals that are not counted but are strong enough to enter the RSS",
    """facility_id call_sign frequency_khz rss_method rank interferer_facility_id interferer_call_sign
    interferer_frequency_khz contribution_mv_m included rss_mv_m basis caveat? left_out_reason? held_to_w?""",
    key="facility_id rss_method rank",
    rules={
        "left_out_reason must be set exactly when included is false": "included = (left_out_reason IS NULL)"
    },
    values={"basis": OWN_ANTENNA_BASES},
    rank=INTERFERER_RANK,
    basis="What was assumed about the interferer's antenna",
)

_NOT_BELOW_LICENSE = {"permitted_w is below the licensed power": "permitted_w >= licensed_w"}

DAY_POWER = table(
    "day_power",
    "One row per US Class B, C or D station and scenario: the highest daytime power permitted, and what limits it",
    """facility_id call_sign scenario frequency_khz licensed_w permitted_w binding_facility_id?
    binding_call_sign? binding_rule existing_overlap assumed_conductivity basis caveat? together_w?
    domestic_limit_w? foreign_class_a_limit_w? foreign_limit_w? blanketing_limit_w? blanketed_people?
    people_in_25_mv_m? baseline_w? without_narba_w?""",
    key="facility_id scenario",
    rules={
        **_NOT_BELOW_LICENSE,
        "together_w must be between licensed_w and permitted_w": "together_w BETWEEN licensed_w AND permitted_w",
        "the blanketing limit does not comply with §73.24(g)": (
            "blanketed_people <= 300 OR 100 * blanketed_people <= people_in_25_mv_m"
        ),
    },
    values={"binding_rule": DAY_RULES},
    licensed_w="Licensed daytime power",
    permitted_w="Highest daytime power permitted if no other station changes. It is never below the licensed power",
    domestic_limit_w="Highest daytime power that the overlap rule, §73.37(a), allows by itself; NULL if that "
    "is above the maximum for the station's class",
    foreign_class_a_limit_w="Highest daytime power that gives co-channel foreign Class A stations their "
    "treaty protection; NULL if that is above the maximum for the station's class",
    foreign_limit_w="Highest daytime power that gives all foreign stations their treaty protection, by the "
    "method of the Region 2 agreement; NULL if that is above the maximum for the station's class",
)

DAY_LIMITS = table(
    "day_limits",
    "The detailed daytime calculations: one row per station, scenario, other station and pair of contours "
    "that may not overlap. It includes the limits within 3 dB of the permitted power, and those shown in "
    "`day_power`",
    """facility_id call_sign scenario frequency_khz rank other_facility_id other_call_sign other_frequency_khz
    rule own_contour_mv_m other_contour_mv_m point_latitude point_longitude distance_km azimuth_deg? touching_w
    existing_overlap limit_w basis caveat?""",
    key="facility_id scenario rank",
    values={"rule": DAY_PROTECTIONS},
)

CRITICAL_HOURS = table(
    "critical_hours",
    "One row per US Class B, C or D station and scenario: the power permitted in the two hours after sunrise "
    "and the two hours before sunset",
    """facility_id call_sign scenario frequency_khz licensed_w licensed_day_w permitted_w binding_facility_id?
    binding_call_sign? binding_rule protected_facility_id? protected_call_sign? distance_km? azimuth_deg?
    permitted_radiation_mv_m? limit_w? day_permitted_w with_day_increase_w cuts_back_day_increase
    treaty_may_bind antenna_basis basis caveat? together_w? baseline_w?""",
    key="facility_id scenario",
    rules=_NOT_BELOW_LICENSE,
    values={"binding_rule": CRITICAL_HOURS_RULES, "basis": CRITICAL_HOURS_BASES},
    licensed_w="Licensed critical-hours power, or the daytime power if the license specifies none",
    permitted_w="Highest critical-hours power permitted: the scenario's permitted daytime power, reduced to "
    "any critical-hours limit. It is never below the licensed power",
    binding_facility_id="Facility ID of the Class A station that limits the critical-hours power; NULL if "
    "none does",
    binding_call_sign="Call sign of the Class A station that limits the critical-hours power; NULL if none does",
    protected_facility_id="Facility ID of the co-channel US Class A station with the most restrictive §73.187 "
    "limit; NULL if none applies",
    protected_call_sign="Call sign of the co-channel US Class A station with the most restrictive §73.187 "
    "limit; NULL if none applies",
    distance_km="Distance to the most restrictive point on the Class A station's protected contour; 0 if this "
    "station is inside that contour",
    azimuth_deg="True bearing to the most restrictive point on the Class A station's protected contour",
    permitted_radiation_mv_m="Permissible radiation toward the Class A station's contour, at 1 km, from the "
    "critical-hours curves",
    limit_w="Highest power that §73.187 allows toward the Class A station; NULL if that rule does not apply",
    together_w="Critical-hours power that the station could have if all stations increased their daytime "
    "power at once, as in `day_power.together_w`",
)

TWILIGHT_POWER = table(
    "twilight_power",
    "One row per US Class D station, scenario, month and period: the presunrise or postsunset power allowed "
    "by §73.99",
    """facility_id call_sign scenario month period frequency_khz channel_type paragraph time_zone start_local?
    end_local? permitted_w? first_half_hour_w? second_half_hour_w? second_hour_w? after_6pm_w?
    binding_facility_id? binding_call_sign? binding_rule night_limit_w? diurnal_factor? basis caveat? usable_w?""",
    key="facility_id scenario month period",
    rules={"permitted_w is above the 500 W limit of §73.99(a)": "permitted_w <= 500"},
    values={"period": TWILIGHT_PERIODS, "binding_rule": TWILIGHT_RULES},
    permitted_w="Power that §73.99 allows throughout the period; 0 if the station is not eligible, and NULL "
    "if there is no such period in this month",
)

CHANGE_EFFECTS = table(
    "change_effects",
    "One row per station, proposal, period and part of the proposal: the power permitted if only that part is "
    "adopted. `gain_by_change` shows the resulting gains",
    "facility_id call_sign scenario period change frequency_khz permitted_w basis caveat?",
    key="facility_id scenario period change",
    values={"basis": CRITICAL_HOURS_BASES},
    permitted_w="Highest power permitted in this period if only the part of the proposal named in `change` is "
    "adopted",
)

STATION_NIF = table(
    "station_nif",
    "One row per US station: the nighttime interference-free (NIF) level at its site, by the RSS method in "
    "force and by the proposed one",
    """facility_id call_sign frequency_khz nif_in_force_mv_m nif_co_channel_mv_m nif_in_force_low_mv_m
    nif_co_channel_low_mv_m caveat?""",
    key="facility_id",
)

NIGHT_DESIGNS = table(
    "night_designs",
    "One row per daytimer and scenario: the best nighttime array found for it, if no other station changes. "
    "`daytimer design --daytimers` fills this table, and a new run keeps the designs whose limits are "
    "unchanged; see `missing_designs`",
    """facility_id call_sign scenario frequency_khz channel_type objective single_tower_w designed_w nominal_w lowest_w
    highest_w population_single_tower? population_designed? tower_count why_no_array? binding_facility_id?
    binding_call_sign? binding_rule rms_theoretical_mv_m? rss_over_rms drift_margin_db? field_ratios phases_deg
    spacings_deg orientations_deg heights_deg pattern_by_azimuth_mv_m? basis caveat? holds_drift? drift_w?
    least_class_b_w? single_least_class_b_w?""",
    key="facility_id scenario",
    rules={"nominal_w is above designed_w": "nominal_w <= designed_w + 1e-6"},
    values={"binding_rule": DESIGN_RULES},
    lowest_w="Lowest nighttime power permitted with the design in any case",
    highest_w="Highest nighttime power permitted with the design in any case",
    tower_count="Number of towers in the design; 1 if no array does better than a single tower",
    rms_theoretical_mv_m="RMS of the design's theoretical pattern at 1 km, at `nominal_w`, with one ohm of "
    "loss in each tower of an array; NULL below 1 W",
    pattern_by_azimuth_mv_m="The design's horizontal standard pattern at 1 km, at `nominal_w`, every 5° from "
    "true north; NULL below 1 W",
    least_class_b_w="Lowest nighttime power that qualifies for Class B with the designed antenna: 250 W, or "
    "less if that produces an RMS of 107.5 mV/m at 1 km",
)

RESULT_TABLES = (
    NIGHT_POWER,
    NIGHT_LIMITS,
    NIGHT_RADIATION,
    RSS_CONTRIBUTIONS,
    DAY_POWER,
    DAY_LIMITS,
    CRITICAL_HOURS,
    TWILIGHT_POWER,
    CHANGE_EFFECTS,
    STATION_NIF,
    NIGHT_CASES,
    BACKTEST_LIMITS,
    NIGHT_DESIGNS,
)

"""The tables that the studies fill."""

from data_contracts.fields import table

NIGHT_POWER = table(
    "night_power",
    "One row a US Class B or D station and scenario: the most night power permitted, and what sets it",
    """facility_id call_sign scenario frequency_khz channel_type licensed_night_w? class_a_limit_w?
    foreign_limit_w? cap_w permitted_w permitted_high_w binding_facility_id? binding_call_sign? binding_rule
    reaches_class_b nif_mv_m rss_method assumed_conductivity basis caveat?""",
    key="facility_id scenario",
    rules={
        "permitted power above a limit": (
            "permitted_w <= cap_w AND permitted_w <= coalesce(class_a_limit_w, permitted_w)"
            " AND permitted_w <= coalesce(foreign_limit_w, permitted_w)"
        ),
        "the high estimate is below the answer": "permitted_high_w >= permitted_w",
        "a limit without a binding station": "(binding_rule = 'power_cap') = (binding_facility_id IS NULL)",
    },
    rss_method="How `nif_mv_m` is summed; joins to `rss_contributions`",
)

NIGHT_LIMITS = table(
    "night_limits",
    "The working: one row a station, scenario, protected station and rule. It holds every limit within 10 dB "
    "of the answer, every co-channel US Class A, and the tightest foreign station",
    """facility_id call_sign scenario frequency_khz rank protected_facility_id protected_call_sign
    protected_frequency_khz rule inside_protected_area point_latitude point_longitude distance_km azimuth_deg?
    low_angle_deg? high_angle_deg? skywave_factor? groundwave_factor? contour_mv_m? rss_method? rss_mv_m?
    smallest_included_mv_m? protection_ratio allowed_field_mv_m permitted_radiation_mv_m
    radiation_at_1_kw_mv_m? limit_w margin_db? basis caveat?""",
    key="facility_id scenario rank",
    rss_mv_m="The protected station's RSS, without the studied station's own present signal",
)

RSS_CONTRIBUTIONS = table(
    "rss_contributions",
    "One row a station, RSS method and interferer, at the station's site: every signal that counts with any "
    "one interferer left out, and up to three more",
    """facility_id call_sign frequency_khz rss_method rank interferer_facility_id interferer_call_sign
    interferer_frequency_khz contribution_mv_m included rss_mv_m basis caveat?""",
    key="facility_id rss_method rank",
    basis="What was assumed about the interferer's antenna",
)

RESULT_TABLES = (NIGHT_POWER, NIGHT_LIMITS, RSS_CONTRIBUTIONS)

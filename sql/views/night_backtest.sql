-- The FCC has granted many Class D stations about as much night power as the rules allow, so their licenses test the method.
WITH class_a AS (
    SELECT frequency_khz, count(*) FILTER (state <> 'AK') = 1 AND NOT bool_or(directional) AS is_clean
    FROM operations
    WHERE period = 'night' AND country = 'US' AND station_class = 'A'
    GROUP BY frequency_khz
)
SELECT
    n.facility_id, n.call_sign, n.frequency_khz, n.channel_type, n.licensed_night_w, n.permitted_w,
    n.class_a_limit_w,
    n.permitted_w / n.licensed_night_w AS limit_to_licence,
    n.class_a_limit_w / n.licensed_night_w AS class_a_limit_to_licence,
    coalesce(a.is_clean AND NOT o.directional, false) AS is_clean_case,
    n.binding_call_sign, n.binding_rule, n.basis, n.caveat,
    o.directional, b.older_rule_w, b.older_rule_w / n.licensed_night_w AS older_rule_to_licence, n.binding_facility_id
FROM night_power AS n
JOIN operations AS o ON o.facility_id = n.facility_id AND o.period = 'night'
LEFT JOIN backtest_limits AS b ON b.facility_id = n.facility_id
LEFT JOIN class_a AS a ON a.frequency_khz = n.frequency_khz
WHERE n.scenario = 'current' AND o.station_class = 'D'

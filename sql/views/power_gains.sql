WITH usable AS (
    SELECT facility_id, call_sign, scenario, 'night' AS period, licensed_night_w AS licensed_w,
        greatest(permitted_w, licensed_night_w) AS usable_w,
        CASE WHEN baseline_w IS NOT NULL THEN greatest(baseline_w, licensed_night_w) END AS baseline_w,
        binding_facility_id, binding_call_sign, binding_rule, basis, caveat
    FROM night_power
    UNION ALL
    SELECT facility_id, call_sign, scenario, 'day', licensed_w, permitted_w, baseline_w,
        binding_facility_id, binding_call_sign, binding_rule, basis, caveat
    FROM day_power
    UNION ALL
    SELECT facility_id, call_sign, scenario, 'critical_hours', licensed_w, permitted_w, baseline_w,
        binding_facility_id, binding_call_sign, binding_rule, basis, caveat
    FROM critical_hours
)
SELECT
    p.facility_id, p.call_sign, p.scenario, p.period, p.licensed_w,
    coalesce(p.baseline_w, c.usable_w) AS current_w, p.usable_w AS proposed_w, proposed_w - current_w AS gain_w,
    gain_w >= 1 AS gains, p.binding_call_sign, p.binding_rule,
    weaker_basis(p.basis, c.basis) AS basis, coalesce(p.caveat, c.caveat) AS caveat,
    u.facility_id IS NOT NULL AS as_one_tower, p.binding_facility_id
FROM usable AS p
JOIN usable AS c ON c.facility_id = p.facility_id AND c.period = p.period AND c.scenario = 'current'
LEFT JOIN unknown_arrays AS u ON u.facility_id = p.facility_id AND u.period = p.period
WHERE p.scenario <> 'current'

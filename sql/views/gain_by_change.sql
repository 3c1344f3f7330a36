-- The three gains need not add up: only the most restrictive limit sets a station's power.
WITH alone AS (
    SELECT g.facility_id, g.scenario, g.period, e.change, greatest(e.permitted_w, g.licensed_w) - g.current_w AS gain_w
    FROM power_gains AS g
    JOIN change_effects AS e ON (e.facility_id, e.scenario, e.period) = (g.facility_id, g.scenario, g.period)
)
SELECT
    g.facility_id, g.call_sign, g.scenario, g.period, g.current_w,
    -- The RSS change affects only the night, and the daytime change never does. A gain that was not calculated is NULL.
    -- DuckDB 1.5 cannot read if() in a view that 2.0 stored, so these use CASE.
    max(a.gain_w) FILTER (a.change = 'class_a') AS class_a_gain_w,
    CASE WHEN g.period = 'night' THEN max(a.gain_w) FILTER (a.change = 'rss') ELSE 0 END AS rss_gain_w,
    CASE WHEN g.period = 'night' THEN 0 ELSE max(a.gain_w) FILTER (a.change = 'day') END AS day_rules_gain_w,
    g.gain_w, g.basis, g.caveat, g.as_one_tower
FROM power_gains AS g
LEFT JOIN alone AS a ON (a.facility_id, a.scenario, a.period) = (g.facility_id, g.scenario, g.period)
WHERE g.scenario IN (SELECT scenario FROM scenarios WHERE NOT is_swept)
GROUP BY g.facility_id, g.call_sign, g.scenario, g.period, g.current_w, g.gain_w, g.basis, g.caveat, g.as_one_tower

-- A licensed power above the limit is evidence against the method. One below it may be limited by something else.
WITH limits AS (
    SELECT facility_id, 'A' AS protected_class, neighbour_class_a_limit_w AS limit_w,
        neighbour_class_a_is_directional AS protects_an_array, caveat
    FROM backtest_limits
    UNION ALL
    SELECT facility_id, 'B or C', neighbour_class_b_c_limit_w, neighbour_class_b_c_is_directional, caveat
    FROM backtest_limits
)
SELECT
    o.facility_id, o.call_sign, o.frequency_khz, l.protected_class, o.power_w AS licensed_night_w, l.limit_w,
    10 * log10(greatest(l.limit_w, 1e-9) / o.power_w) AS limit_over_licence_db,
    NOT l.protects_an_array AS is_clean_case,
    l.caveat
FROM limits AS l
JOIN operations AS o ON o.facility_id = l.facility_id AND o.period = 'night'
WHERE l.limit_w IS NOT NULL AND NOT o.directional

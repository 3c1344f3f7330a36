-- ¶11, ¶13: what field strength is needed to overcome noise in half of all hours, at the bottom, middle and top of the band?
SELECT period, setting, frequency_khz,
    any_value(field_mv_m) FILTER (grade_db = 26) AS at_26_db_mv_m,
    any_value(field_mv_m) FILTER (grade_db = 20) AS at_20_db_mv_m,
    any_value(field_mv_m) FILTER (grade_db = 14) AS at_14_db_mv_m
FROM listenable_levels
WHERE frequency_khz IN (540, 1000, 1600)
GROUP BY ALL
ORDER BY ALL

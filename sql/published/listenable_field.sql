SELECT variation, setting, grade_db, field_mv_m, round(100 * share, 1) AS pct_of_day_hours
FROM listenable_shares
WHERE period = 'day' AND field_mv_m IN (0.1, 0.5, 2) AND setting <> 'city'
ORDER BY ALL

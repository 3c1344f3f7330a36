SELECT
    protected_class, is_clean_case, count(*) AS stations,
    count(*) FILTER (abs(limit_over_licence_db) <= 1) AS stations_within,
    count(*) FILTER (limit_over_licence_db < -1) AS stations_under,
    median(limit_over_licence_db) AS median_over_licence_db,
    (SELECT caveat FROM runs ORDER BY run_id DESC LIMIT 1) AS caveat
FROM treaty_backtest
GROUP BY protected_class, is_clean_case
ORDER BY protected_class, is_clean_case DESC

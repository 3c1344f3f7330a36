SELECT
    channel_type, basis, count(*) AS stations,
    median(limit_to_licence) AS median_limit_to_licence,
    100 * avg((limit_to_licence BETWEEN 0.75 AND 1.25)::INTEGER) AS within_25_pct,
    100 * avg((limit_to_licence BETWEEN 0.5 AND 2)::INTEGER) AS within_3_db_pct,
    100 * avg((limit_to_licence < 0.5)::INTEGER) AS under_half_pct,
    (SELECT caveat FROM runs ORDER BY run_id DESC LIMIT 1) AS caveat,
    median(older_rule_to_licence) AS median_older_rule_to_licence,
    100 * avg((older_rule_to_licence BETWEEN 0.5 AND 2)::INTEGER) AS older_rule_within_3_db_pct
FROM night_backtest
GROUP BY channel_type, basis
ORDER BY channel_type, basis

SELECT scenario, power_band, basis, count(*) AS stations, (SELECT caveat FROM runs ORDER BY run_id DESC LIMIT 1) AS caveat
FROM night_gains
WHERE is_daytimer AND gains
GROUP BY scenario, power_band, basis
ORDER BY scenario, min(proposed_w), basis

-- ¶12: what does each critical-hours alternative give back to the stations that now reduce power?
SELECT scenario, basis, count(*) AS stations_reduced, count(*) FILTER (permitted_w = licensed_day_w) AS regain_day_power,
    count(*) FILTER (treaty_may_bind) AS treaty_may_bind, median(permitted_w / licensed_day_w) AS median_share_of_day_power
FROM critical_hours
WHERE licensed_w < licensed_day_w
GROUP BY ALL
ORDER BY ALL

SELECT
    g.scenario, g.period, stations_held,
    g.basis, count(*) AS stations, count(*) FILTER (g.gains) AS gainers,
    median(g.gain_w) FILTER (g.gains) AS median_gain_w,
    sum(s.population_together)::BIGINT AS new_listeners,
    (SELECT caveat FROM runs ORDER BY run_id DESC LIMIT 1) AS caveat,
    count(*) FILTER (g.gains AND g.as_one_tower) AS gainers_as_one_tower,
    coalesce(sum(s.population_together) FILTER (g.as_one_tower), 0)::BIGINT AS new_listeners_as_one_tower
FROM power_gains AS g
JOIN owner_sizes USING (facility_id)
JOIN service_gains AS s USING (facility_id, scenario, period)
GROUP BY g.scenario, g.period, stations_held, g.basis
ORDER BY g.scenario, g.period, stations_held, g.basis

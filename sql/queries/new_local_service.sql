-- ¶13: how many people would gain primary (groundwave) service at night, by day and in critical hours?
-- The sums count a person once for each station gained; `net_change` counts each person once.
-- By day and in critical hours, the `together` columns put each station that gains power at its `together_w`.
-- A station whose pattern is unknown is modeled as a single tower. The `as_one_tower` columns show those stations' part.
SELECT scenario, period, basis, count(*) FILTER (population_alone > 0) AS stations,
    sum(population_alone) AS each_station_alone, sum(population_together) AS all_gainers_together,
    count(*) FILTER (population_alone > 0 AND NOT as_one_tower) AS stations_own_antenna,
    sum(if(as_one_tower, 0, population_alone)) AS alone_own_antenna,
    sum(if(as_one_tower, 0, population_together)) AS together_own_antenna,
    count(*) FILTER (population_alone > 0 AND as_one_tower) AS stations_as_one_tower,
    sum(if(as_one_tower, population_together, 0)) AS together_as_one_tower
FROM service_gains JOIN (SELECT facility_id, scenario, period, as_one_tower FROM power_gains) USING (facility_id, scenario, period)
WHERE scenario <> 'current'
GROUP BY ALL
ORDER BY ALL

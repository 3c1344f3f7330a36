-- ¶13: how many people could receive new primary local service, especially at night?
-- The sums count a person once for each station gained; `net_change` counts each person once.
SELECT scenario, period, basis, count(*) FILTER (population_alone > 0) AS stations,
    sum(population_alone) AS each_station_alone, sum(population_together) AS all_gainers_together
FROM service_gains
WHERE scenario <> 'current'
GROUP BY ALL
ORDER BY ALL

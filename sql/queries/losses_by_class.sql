-- ¶13, ¶16: how many listeners would each class of station lose in each period when other stations gain power?
-- The sums count a person once for each station lost; `gains_and_losses_by_period` counts each person once.
SELECT scenario, period, station_class, count(*) FILTER (population_lost > 0) AS stations_that_lose,
    sum(population_before)::BIGINT AS listeners_before, sum(population_lost)::BIGINT AS lost_at_licensed_power,
    sum(population_lost_together)::BIGINT AS lost_despite_own_gain, sum(population_lost_0_1)::BIGINT AS lost_at_0_1
FROM service_losses JOIN stations USING (facility_id)
WHERE scenario <> 'current'
GROUP BY scenario, period, station_class
ORDER BY list_position(['night', 'day', 'critical_hours'], period), scenario_position(scenario), station_class

-- ¶14: in each case, how many listeners and monitoring stations would the Class A Primary Entry Points lose at night?
SELECT scenario, case_name, count(*) AS entry_points,
    count(*) FILTER (population_after < population_before) AS entry_points_that_lose,
    round_even(sum(population_before - population_after) / count(*), 0)::BIGINT AS average_people_lost,
    sum(stations_before - stations_after)::BIGINT AS monitoring_stations_lost
FROM eas_cases
WHERE station_class = 'A' AND scenario <> 'current'
GROUP BY scenario, case_name
ORDER BY scenario_position(scenario), case_name <> leading_case(), case_name

WITH class_a AS (
    SELECT scenario, count(*) AS class_a_entry_points,
        count(*) FILTER (population_after < population_before) AS that_lose_listeners,
        round(avg(population_before - population_after)) AS people_lost_by_the_average_one,
        sum(stations_before - stations_after) AS monitoring_stations_lost
    FROM eas_impact
    WHERE scenario <> 'current'
    GROUP BY scenario
), cut_off AS (
    SELECT scenario, count(*) AS stations_left_with_none, sum(l.population_before) AS their_night_listeners
    FROM eas_stations AS e
    JOIN service_losses AS l USING (facility_id, scenario)
    WHERE e.left_without AND l.period = 'night'
    GROUP BY scenario
)
SELECT * FROM class_a LEFT JOIN cut_off USING (scenario)
ORDER BY scenario

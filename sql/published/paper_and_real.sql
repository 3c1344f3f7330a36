WITH today AS (
    SELECT *, count(DISTINCT facility_id) OVER () AS class_a_stations
    FROM class_a_impact
    WHERE scenario = 'current' AND period = 'night' AND exclusion_pct = 50
)
SELECT service, sum(population_on_paper) // class_a_stations AS protected_on_paper,
    sum(population_before) // class_a_stations AS free_of_interference,
    sum(population_before_counted) // class_a_stations AS with_unknown_patterns_counted
FROM today
GROUP BY service, class_a_stations
ORDER BY service

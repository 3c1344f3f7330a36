WITH people AS (
    SELECT scenario, gain_any_primary, lose_any_primary, lose_any_0_1
    FROM service_totals
    WHERE level = 'nation' AND period = 'critical_hours'
), added AS (
    SELECT scenario, sum(population_together) FILTER (NOT as_one_tower) AS listeners_added,
        sum(population_together) FILTER (as_one_tower) AS added_as_one_tower
    FROM service_gains AS g
    JOIN power_gains AS p USING (facility_id, scenario, period)
    WHERE period = 'critical_hours'
    GROUP BY scenario
), lost AS (
    SELECT scenario, sum(population_lost_together) FILTER (station_class <> 'A') AS lost_by_other_classes,
        sum(population_lost_together) FILTER (station_class = 'A') AS lost_by_class_a,
        sum(population_lost_0_1) AS lost_by_class_a_at_0_1
    FROM service_losses AS l
    JOIN stations AS s USING (facility_id)
    WHERE period = 'critical_hours'
    GROUP BY scenario
)
SELECT * FROM people JOIN added USING (scenario) JOIN lost USING (scenario)
ORDER BY scenario

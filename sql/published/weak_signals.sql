SELECT scenario, period,
    sum(population_before_0_1 - population_after_0_1) AS lost_at_0_1,
    sum(population_before_0_1 - population_after_0_1) FILTER (u.facility_id IS NOT NULL) AS of_them_as_one_tower,
    sum(population_before_0_5 - population_after_0_5) AS lost_at_0_5,
    sum(population_before_0_5 - population_after_0_5) FILTER (u.facility_id IS NOT NULL) AS of_those_as_one_tower
FROM class_a_impact AS a
LEFT JOIN unknown_arrays AS u USING (facility_id, period)
WHERE service = 'primary' AND exclusion_pct = 50 AND scenario <> 'current'
GROUP BY ALL
ORDER BY ALL

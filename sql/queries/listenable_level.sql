-- ¶11, ¶13: how much primary service would Class A stations lose if service extends to 0.1 mV/m, and if it ends at 0.5 mV/m?
-- A station whose pattern is unknown is modeled as a single tower. The `as_one_tower` columns show those stations' part.
SELECT scenario, period,
    sum(population_before_0_1) AS before_at_0_1, sum(population_before_0_1 - population_after_0_1) AS lost_at_0_1,
    sum(population_before_0_5) AS before_at_0_5, sum(population_before_0_5 - population_after_0_5) AS lost_at_0_5,
    sum(if(as_one_tower, population_before_0_1 - population_after_0_1, 0)) AS lost_at_0_1_as_one_tower,
    sum(if(as_one_tower, population_before_0_5 - population_after_0_5, 0)) AS lost_at_0_5_as_one_tower,
    lost_at_0_1 - lost_at_0_1_as_one_tower AS lost_at_0_1_known_antenna
FROM class_a_impact
LEFT JOIN (SELECT facility_id, period, true AS as_one_tower FROM unknown_arrays) USING (facility_id, period)
WHERE service = 'primary' AND exclusion_pct = 50 AND scenario <> 'current'
GROUP BY ALL
ORDER BY ALL

-- ¶13: how many listeners would lose a Class A station's primary service, and how many its secondary service?
-- The sums count a person once for each station lost; `net_change` counts each person once.
-- A station whose pattern is unknown is modeled as a single tower. The `as_one_tower` columns show those stations' part.
SELECT scenario, period, service, exclusion_pct,
    sum(population_before) AS listeners_before,
    sum(population_before - population_after) AS listeners_lost,
    sum(population_before_counted - population_after_counted) AS lost_with_unknown_patterns_counted,
    sum(if(as_one_tower, population_before - population_after, 0)) AS lost_as_one_tower
FROM class_a_impact
LEFT JOIN (SELECT facility_id, period, true AS as_one_tower FROM unknown_arrays) USING (facility_id, period)
WHERE scenario <> 'current'
GROUP BY ALL
ORDER BY ALL

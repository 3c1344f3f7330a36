-- ¶13: how many listeners would lose a Class A's primary service, as opposed to its secondary service?
-- The sums count a person once for each station lost; `net_change` counts each person once.
SELECT scenario, period, service, exclusion_pct,
    sum(population_before) AS listeners_before,
    sum(population_before - population_after) AS listeners_lost,
    sum(population_before_counted - population_after_counted) AS lost_with_unknown_patterns_counted
FROM class_a_impact
WHERE scenario <> 'current'
GROUP BY ALL
ORDER BY ALL

-- ¶11, ¶13: how much rides on whether 0.1 mV/m can be heard? Class A primary service at both levels.
SELECT scenario, period,
    sum(population_before_0_1) AS before_at_0_1, sum(population_before_0_1 - population_after_0_1) AS lost_at_0_1,
    sum(population_before_0_5) AS before_at_0_5, sum(population_before_0_5 - population_after_0_5) AS lost_at_0_5
FROM class_a_impact
WHERE service = 'primary' AND exclusion_pct = 50 AND scenario <> 'current'
GROUP BY ALL
ORDER BY ALL

SELECT scenario, sum(population_before) AS listeners_today,
    sum(population_before - population_after_rss_alone) AS lost_to_rss_change,
    sum(population_before - population_after) AS lost_to_whole_proposal
FROM class_b_impact
WHERE scenario <> 'current'
GROUP BY scenario
ORDER BY scenario

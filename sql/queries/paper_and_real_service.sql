-- ¶8 to ¶10: how much of each Class A station's protected nighttime service is free of interference today?
SELECT call_sign, frequency_khz, service, population_on_paper, population_before AS interference_free,
    population_before_counted AS with_unknown_patterns_counted,
    round(100 * population_before / nullif(population_on_paper, 0), 1) AS interference_free_pct, basis, facility_id
FROM class_a_impact
WHERE scenario = 'current' AND period = 'night' AND exclusion_pct = 50
ORDER BY frequency_khz, call_sign, service

-- ¶15, ¶16: what would Class B stations lose at night, to the RSS change alone and to the whole proposal?
-- The first can be the larger: a proposal that protects Class A more strictly holds back some who gain by the RSS change.
SELECT scenario, basis, count(*) AS stations, sum(population_before) AS listeners_before,
    sum(population_before - population_after_rss_alone) AS lost_to_rss_change,
    sum(population_before - population_after) AS lost_to_whole_proposal,
    (SELECT sum(population_before) FROM class_b_impact WHERE scenario = 'current') AS listeners_today_all_bases
FROM class_b_impact
WHERE scenario <> 'current'
GROUP BY ALL
ORDER BY ALL

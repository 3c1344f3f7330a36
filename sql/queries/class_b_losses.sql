-- ¶15, ¶16: how many nighttime listeners would Class B stations lose to the RSS change alone, and to the whole proposal?
-- The first loss can be larger, because stricter Class A protection limits some stations that gain from the RSS change.
SELECT scenario, basis, count(*) AS stations, sum(population_before) AS listeners_before,
    sum(population_before - population_after_rss_alone) AS lost_to_rss_change,
    sum(population_before - population_after) AS lost_to_whole_proposal,
    (SELECT sum(population_before) FROM class_b_impact WHERE scenario = 'current') AS listeners_today_all_bases
FROM class_b_impact
WHERE scenario <> 'current'
GROUP BY ALL
ORDER BY ALL

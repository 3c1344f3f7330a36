-- ¶15, ¶16: how many stations would gain power from each of a proposal's three changes alone, and from all three together?
-- A station whose pattern is unknown is modeled as a single tower. The `as_one_tower` columns show those stations' part.
SELECT scenario, period,
    count(*) FILTER (class_a_gain_w >= 1) AS by_class_a_change, count(*) FILTER (rss_gain_w >= 1) AS by_rss_change,
    count(*) FILTER (day_rules_gain_w >= 1) AS by_daytime_change, count(*) FILTER (gain_w >= 1) AS by_all_together,
    count(*) FILTER (day_rules_gain_w >= 1 AND as_one_tower) AS by_daytime_as_one_tower,
    count(*) FILTER (gain_w >= 1 AND as_one_tower) AS by_all_as_one_tower
FROM gain_by_change
WHERE class_a_gain_w IS NOT NULL
GROUP BY ALL
ORDER BY ALL

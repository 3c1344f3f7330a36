SELECT scenario, period, period <> 'night' AND as_one_tower AS unknown_array,
    count(*) AS stations_that_gain, median(gain_w) AS median_gain_w,
    count(*) FILTER (r.topic = 'treaty') AS held_by_a_treaty
FROM power_gains AS g
LEFT JOIN rules AS r ON r.rule = g.binding_rule
WHERE gains
GROUP BY ALL
ORDER BY ALL

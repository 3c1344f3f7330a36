SELECT scenario, count(*) AS daytimers, count(*) FILTER (g.gains) AS that_gain,
    median(g.proposed_w) FILTER (g.gains) AS their_median_w,
    count(*) FILTER (p.permitted_w >= coalesce(p.least_class_b_w, 250)) AS reach_class_b
FROM night_power AS p
JOIN stations AS s USING (facility_id)
LEFT JOIN night_gains AS g USING (facility_id, scenario)
WHERE s.is_daytimer
GROUP BY scenario
ORDER BY scenario

-- Note 8: how many stations could raise their power, by day, at night and in critical hours?
-- A gain is at least 1 W more than what the rules in force allow.
-- A station whose pattern is unknown is modeled as a single tower. The `own_antenna` columns leave it out.
WITH medians AS (
    SELECT scenario, period, median(gain_w) AS median_all_bases_w,
        median(gain_w) FILTER (NOT as_one_tower) AS median_own_antenna_all_bases_w
    FROM power_gains
    WHERE gains
    GROUP BY ALL
)
SELECT scenario, period, basis, count(*) AS stations, count(*) FILTER (gains) AS gainers,
    median(gain_w) FILTER (gains) AS median_gain_w,
    count(*) FILTER (gains AND NOT as_one_tower) AS gainers_own_antenna,
    median(gain_w) FILTER (gains AND NOT as_one_tower) AS median_own_antenna_w,
    count(*) FILTER (gains AND as_one_tower) AS gainers_as_one_tower,
    count(*) FILTER (gains AND topic = 'treaty') AS gainers_limited_by_treaty,
    median_all_bases_w, median_own_antenna_all_bases_w
FROM power_gains LEFT JOIN rules ON rule = binding_rule LEFT JOIN medians USING (scenario, period)
GROUP BY ALL
ORDER BY ALL

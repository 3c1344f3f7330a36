-- Note 8: how many stations could raise their power, by day, at night and in critical hours?
-- A gain is a watt or more over what the rules in force allow.
-- A station whose own array is unknown is worked as one tower, and is kept apart in the last columns.
SELECT scenario, period, basis, count(*) AS stations, count(*) FILTER (gains) AS gainers,
    median(gain_w) FILTER (gains) AS median_gain_w,
    count(*) FILTER (gains AND NOT as_one_tower) AS gainers_own_antenna,
    median(gain_w) FILTER (gains AND NOT as_one_tower) AS median_own_antenna_w,
    count(*) FILTER (gains AND as_one_tower) AS gainers_as_one_tower
FROM power_gains
GROUP BY ALL
ORDER BY ALL

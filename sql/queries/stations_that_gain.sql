-- Note 8: how many stations could raise their power, by day, at night and in critical hours?
-- A gain is a watt or more over what the rules in force allow.
SELECT scenario, period, basis, count(*) AS stations, count(*) FILTER (gains) AS gainers,
    median(gain_w) FILTER (gains) AS median_gain_w
FROM power_gains
GROUP BY ALL
ORDER BY ALL

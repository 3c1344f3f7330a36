-- Licensees are told apart by name, so a group that holds each station in its own company looks small.
WITH owned AS (
    SELECT facility_id,
        CASE WHEN licensee IS NOT NULL THEN
            count(*) OVER (PARTITION BY regexp_replace(upper(licensee), '[^A-Z0-9]', '', 'g'))
        END AS held
    FROM stations WHERE country = 'US'
)
SELECT
    g.scenario, g.period,
    CASE WHEN held = 1 THEN '1' WHEN held <= 5 THEN '2-5' WHEN held <= 20 THEN '6-20' WHEN held > 20 THEN 'over 20'
        ELSE 'unknown' END AS stations_held,
    g.basis, count(*) AS stations, count(*) FILTER (g.gains) AS gainers,
    median(g.gain_w) FILTER (g.gains) AS median_gain_w,
    sum(s.population_together)::BIGINT AS new_listeners,
    (SELECT caveat FROM runs ORDER BY run_id DESC LIMIT 1) AS caveat,
    count(*) FILTER (g.gains AND g.as_one_tower) AS gainers_as_one_tower,
    coalesce(sum(s.population_together) FILTER (g.as_one_tower), 0)::BIGINT AS new_listeners_as_one_tower
FROM power_gains AS g
JOIN owned USING (facility_id)
JOIN service_gains AS s USING (facility_id, scenario, period)
GROUP BY g.scenario, g.period, stations_held, g.basis
ORDER BY g.scenario, g.period, min(held), g.basis

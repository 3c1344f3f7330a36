-- ¶12: how much power would each alternative restore to the stations that now reduce power in critical hours?
-- A station whose pattern is unknown is modeled as a single tower. The `as_one_tower` columns show those stations' part.
SELECT scenario, basis, count(*) AS stations_reduced, count(*) FILTER (permitted_w >= licensed_day_w) AS regain_day_power,
    count(*) FILTER (treaty_may_bind) AS treaty_may_bind, median(least(permitted_w / licensed_day_w, 1)) AS median_share_of_day_power,
    count(*) FILTER (permitted_w >= licensed_day_w AND as_one_tower) AS regain_as_one_tower,
    count(*) FILTER (as_one_tower) AS reduced_as_one_tower, regain_day_power - regain_as_one_tower AS regain_known_antenna
FROM critical_hours
LEFT JOIN (SELECT facility_id, true AS as_one_tower FROM unknown_arrays WHERE period = 'critical_hours') USING (facility_id)
WHERE licensed_w < licensed_day_w
GROUP BY ALL
ORDER BY ALL

-- ¶13, ¶14: how often can the average person hear their best skywave signal, counting only stations whose patterns are known?
-- A single tower sends skywave where the real array has its nulls, so including those stations overstates the share.
WITH best AS (
    SELECT scenario, any_value(population) AS population, max(share_before) AS before, max(share_after) AS after
    FROM skywave_listening_maps
    WHERE facility_id NOT IN (SELECT facility_id FROM unknown_arrays WHERE period = 'night')
    GROUP BY scenario, latitude, longitude
)
SELECT scenario, sum(population * before) / any_value(people) AS share_before,
    100 * sum(population * (after - before)) / any_value(people) AS change_points
FROM best, (SELECT max(population) AS people FROM listening_totals)
GROUP BY scenario
ORDER BY scenario_position(scenario)

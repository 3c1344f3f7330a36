-- ¶13, ¶16: what share of its groundwave listeners would each class of station lose in each period?
-- `antenna_known` is false for a directional station that is modeled as a single tower.
SELECT scenario, period, station_class, antenna_known, sum(people_served_today)::BIGINT AS listeners_today,
    sum(people_lost)::BIGINT AS listeners_lost, 100 * listeners_lost / nullif(listeners_today, 0) AS lost_pct
FROM answers.station_changes
WHERE facility_id IN (SELECT facility_id FROM station_nif)
GROUP BY scenario, period, station_class, antenna_known
ORDER BY period <> 'night', period <> 'day', scenario, station_class, antenna_known DESC

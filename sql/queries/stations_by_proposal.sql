-- ¶13, note 8: under each proposal, how many stations of each class would gain power, and how many listeners would they gain and lose?
-- A person counts as a listener once for each station. Only the night is calculated in more than one case.
-- `antenna_known` is false for a directional station that is modeled as a single tower.
SELECT scenario, period, case_name, station_class, is_daytimer, u.facility_id IS NULL AS antenna_known, rss_rollback,
    count(*) AS stations,
    count(*) FILTER (gains) AS stations_gaining,
    count(*) FILTER (gains AND allowed_w >= 50) AS gaining_to_50_w,
    count(*) FILTER (gains AND allowed_today_w < 1) AS gaining_from_under_1_w,
    sum(people_gained)::BIGINT AS listeners_gained,
    sum(people_lost)::BIGINT AS listeners_lost,
    sum(skywave_listeners_today)::BIGINT AS skywave_listeners_today,
    sum(skywave_listeners_lost)::BIGINT AS skywave_listeners_lost
FROM option_stations
JOIN scenario_options USING (period, option)
JOIN rule_options USING (period, option)
JOIN stations USING (facility_id)
LEFT JOIN unknown_arrays AS u USING (facility_id, period)
GROUP BY scenario, period, case_name, station_class, is_daytimer, antenna_known, rss_rollback
ORDER BY period <> 'night', period <> 'day', scenario, case_name <> leading_case(), case_name, station_class, is_daytimer,
    antenna_known DESC

-- ¶13: under each proposal, what power could each station use, and how many listeners would it gain and lose?
SELECT scenario, period, facility_id, call_sign, frequency_khz, station_class, is_daytimer, city, state, antenna_known,
    allowed_today_w, allowed_w, gains, lowest_w, highest_w, people_served_today, people_gained, people_lost,
    skywave_listeners_today, skywave_listeners_lost, loses_alerts_at_20_db, loses_alerts_at_14_db, basis
FROM answers.station_changes
WHERE facility_id IN (SELECT facility_id FROM station_nif)
ORDER BY period <> 'night', period <> 'day', scenario, state, call_sign, facility_id

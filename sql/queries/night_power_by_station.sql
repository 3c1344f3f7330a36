-- ¶1, ¶4: how much nighttime power could each station use, and how much does that vary between cases?
SELECT scenario, facility_id, g.call_sign, g.frequency_khz, g.city, g.state, latitude, longitude, g.is_daytimer,
    g.licensed_night_w, greatest(today.permitted_w, today.licensed_night_w) AS today_w, proposed_w, gains, power_band,
    lowest_w, lowest_case, highest_w, highest_case, gains_in_every_case, gains_in_some_case,
    facility_id IN (SELECT facility_id FROM unknown_arrays WHERE period = 'night') AS as_one_tower, basis, caveat
FROM night_gains AS g
JOIN stations USING (facility_id)
JOIN (SELECT facility_id, permitted_w, licensed_night_w FROM night_power WHERE scenario = 'current') AS today
    USING (facility_id)
ORDER BY g.state, g.call_sign, facility_id, scenario

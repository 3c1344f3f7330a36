-- ¶1, ¶4: in each case, how much nighttime power could each daytimer use?
SELECT scenario, case_name, facility_id, s.call_sign, permitted_w,
    facility_id IN (SELECT facility_id FROM unknown_arrays WHERE period = 'night') AS as_one_tower
FROM night_cases JOIN stations AS s USING (facility_id)
WHERE is_daytimer
ORDER BY scenario_position(scenario), case_name <> leading_case(), case_name, s.call_sign, facility_id

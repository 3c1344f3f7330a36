-- ¶14: in each case, how many stations can monitor an AM Primary Entry Point in at least half of all nighttime hours?
-- The last two columns divide `fall_below_half` by the antenna of the entry point that a station receives best today.
SELECT scenario, case_name, grade_db, count(*) AS stations, count(*) FILTER (share_before >= 0.5) AS reached_today,
    count(*) FILTER (share_before >= 0.5 AND share_after < 0.5) AS fall_below_half,
    count(*) FILTER (share_before >= 0.5 AND share_after < 0.5 AND u.facility_id IS NULL) AS from_known_antenna,
    fall_below_half - from_known_antenna AS from_single_tower
FROM eas_listening
LEFT JOIN main.unknown_arrays AS u ON u.facility_id = pep_facility_id AND u.period = 'night'
GROUP BY scenario, case_name, grade_db
ORDER BY scenario_position(scenario), case_name <> leading_case(), case_name, grade_db DESC

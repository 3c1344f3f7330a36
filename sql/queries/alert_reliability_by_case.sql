-- ¶14: in each case, how many stations can monitor an AM Primary Entry Point in at least half of all nighttime hours?
SELECT scenario, case_name, grade_db, count(*) AS stations, count(*) FILTER (share_before >= 0.5) AS reached_today,
    count(*) FILTER (share_before >= 0.5 AND share_after < 0.5) AS fall_below_half
FROM eas_listening
GROUP BY scenario, case_name, grade_db
ORDER BY scenario_position(scenario), case_name <> leading_case(), case_name, grade_db DESC

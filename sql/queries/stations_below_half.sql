-- ¶14: which stations cannot monitor any AM Primary Entry Point in half of all nighttime hours, either today or under a proposal?
SELECT scenario, grade_db, l.call_sign, city, state, pep_call_sign AS best_today, share_before, share_after, l.caveat,
    facility_id, pep_facility_id AS best_today_facility_id
FROM eas_listening AS l JOIN stations USING (facility_id)
WHERE case_name = leading_case() AND grade_db <= 20 AND share_after < 0.5
    AND (scenario = 'current' OR share_before >= 0.5)
ORDER BY scenario_position(scenario), grade_db DESC, state, l.call_sign, facility_id

-- ¶13, ¶14: in each state and case, in what share of night hours is the average person's best signal heard?
SELECT scenario, case_name, state, service, grade_db, share_before, share_after,
    100 * (share_after - share_before) AS change_points, caveat
FROM state_listening
ORDER BY scenario_position(scenario), case_name <> leading_case(), case_name, state, service, grade_db DESC

-- ¶13, ¶14: in each state and case, in what share of nighttime hours can the average person hear their best signal?
SELECT scenario, case_name, state, service, grade_db, share_before, share_after,
    100 * (share_after - share_before) AS change_points, caveat
FROM state_listening
ORDER BY scenario_position(scenario), case_name <> leading_case(), case_name, state, service, grade_db DESC

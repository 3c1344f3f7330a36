-- ¶13, ¶14: in what share of nighttime hours can the average person hear their best groundwave and best skywave signals?
-- `change` is for the primary case. `lowest_change` and `highest_change` show the range over all cases.
SELECT scenario, service, grade_db,
    any_value(share_before) FILTER (case_name = leading_case()) AS share_before,
    any_value(share_after) FILTER (case_name = leading_case()) AS share_after,
    round(any_value(share_after - share_before) FILTER (case_name = leading_case()), 5) AS change,
    round(min(share_after - share_before), 5) AS lowest_change,
    round(max(share_after - share_before), 5) AS highest_change,
    any_value(caveat) AS caveat
FROM listening_totals
WHERE scenario <> 'current'
GROUP BY scenario, service, grade_db
ORDER BY scenario_position(scenario), service, grade_db DESC

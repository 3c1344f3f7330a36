SELECT scenario, service, round(100 * share_before, 2) AS pct_of_hours_today,
    round(100 * (share_after - share_before), 2) AS change_in_points
FROM listening_totals
WHERE case_name = leading_case() AND grade_db = 20 AND scenario <> 'current'
ORDER BY ALL

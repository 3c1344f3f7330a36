SELECT scenario, grade_db, count(*) AS stations,
    count(*) FILTER (share_before >= 0.5) AS hear_one_in_half_the_hours,
    count(*) FILTER (share_before >= 0.5 AND share_after < 0.5) AS would_fall_below_half
FROM eas_listening
WHERE case_name = leading_case() AND grade_db <= 20 AND scenario <> 'current'
GROUP BY ALL
ORDER BY ALL

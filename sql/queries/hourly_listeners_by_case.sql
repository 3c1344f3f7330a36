-- ¶13, ¶14: in each case, how many people can hear the stations in an average nighttime hour, and how would that change?
-- The sums count a person once for each station.
SELECT scenario, case_name, service, grade_db, sum(people_before)::DOUBLE AS listeners_before,
    100 * (sum(people_after) / nullif(sum(people_before), 0) - 1) AS change_pct
FROM station_listening
GROUP BY scenario, case_name, service, grade_db
ORDER BY scenario_position(scenario), case_name <> leading_case(), case_name, service, grade_db DESC

-- ¶13, ¶14: which stations would gain or lose listeners in an average nighttime hour, at 20 dB?
SELECT scenario, call_sign, frequency_khz, service, people_before, people_after,
    people_after - people_before AS change, basis, caveat, facility_id
FROM station_listening
WHERE case_name = leading_case() AND grade_db = 20 AND people_after <> people_before
ORDER BY scenario_position(scenario), abs(change) DESC, facility_id, service

-- ¶14: in each case, how many stations can receive each Primary Entry Point at night, today and under each proposal?
SELECT scenario, call_sign, station_class, case_name, stations_before, stations_after, stations_left_without, facility_id
FROM eas_cases
WHERE scenario <> 'current'
ORDER BY scenario_position(scenario), call_sign, case_name <> leading_case(), case_name

-- ¶14: how many stations can monitor each Primary Entry Point in at least half of all nighttime hours?
SELECT call_sign, scenario,
    count(*) FILTER (share_26_db >= 0.5) AS stations_at_26_db,
    count(*) FILTER (share_20_db >= 0.5) AS stations_at_20_db,
    count(*) FILTER (share_14_db >= 0.5) AS stations_at_14_db, facility_id
FROM eas_reliability
GROUP BY facility_id, call_sign, scenario
ORDER BY call_sign, facility_id, scenario_position(scenario)

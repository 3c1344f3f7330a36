-- ¶14: how many stations can monitor each Primary Entry Point at night, and how many would no longer be able to?
-- A station can monitor an entry point if it receives it in at least half of all nighttime hours.
SELECT scenario, facility_id, call_sign, frequency_khz, city, state, antenna_known,
    monitors_at_14_db, monitors_at_20_db, monitors_lost_at_14_db, monitors_lost_at_20_db
FROM answers.alert_reach
WHERE facility_id IN (SELECT facility_id FROM station_nif)
ORDER BY scenario, monitors_lost_at_14_db DESC, call_sign, facility_id

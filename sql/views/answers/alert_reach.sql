-- An entry point that no station hears has no row in `eas_reliability`, so the list comes from `eas_cases`.
WITH reach AS (
    SELECT facility_id, scenario, e.frequency_khz, e.caveat,
        count(*) FILTER (share_20_db >= 0.5) AS monitors_at_20_db, count(*) FILTER (share_14_db >= 0.5) AS monitors_at_14_db
    FROM main.eas_cases AS e
    LEFT JOIN main.eas_reliability USING (facility_id, scenario)
    WHERE e.case_name = main.leading_case() AND EXISTS (FROM main.eas_listening)
    GROUP BY facility_id, scenario, e.frequency_khz, e.caveat
)
SELECT facility_id, s.call_sign, reach.scenario, reach.frequency_khz, s.station_class, s.city, s.state,
    s.night_antenna_known AS antenna_known, reach.monitors_at_20_db, reach.monitors_at_14_db,
    today.monitors_at_20_db - reach.monitors_at_20_db AS monitors_lost_at_20_db,
    today.monitors_at_14_db - reach.monitors_at_14_db AS monitors_lost_at_14_db,
    reach.caveat
FROM reach
JOIN answers.us_stations AS s USING (facility_id)
JOIN (FROM reach WHERE scenario = 'current') AS today USING (facility_id)

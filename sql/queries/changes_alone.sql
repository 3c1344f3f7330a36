-- ¶15, ¶16: with no change to Class A protection, how many stations would gain power or lose listeners under the RSS rollback and the new overlap table?
-- The rollback applies at night, and the table by day. `antenna_known` is false for a station that is modeled as a single tower.
SELECT period, option, u.facility_id IS NULL AS antenna_known, count(*) FILTER (gains) AS stations_gaining,
    count(*) FILTER (people_lost > 0) AS stations_losing,
    count(*) FILTER (people_lost > 0 AND gains IS NOT TRUE) AS stations_losing_without_a_gain
FROM option_stations LEFT JOIN unknown_arrays AS u USING (facility_id, period)
WHERE case_name = leading_case() AND (period = 'night' AND option = 'rollback_only' OR period = 'day' AND option = 'table_change')
GROUP BY ALL
ORDER BY period DESC, antenna_known DESC

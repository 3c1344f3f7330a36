-- ¶13, ¶14: which Class A stations are modeled as a single tower at night because their patterns are unknown?
SELECT DISTINCT facility_id, u.call_sign
FROM station_listening JOIN unknown_arrays AS u USING (facility_id)
WHERE service = 'skywave' AND period = 'night'
ORDER BY u.call_sign, facility_id

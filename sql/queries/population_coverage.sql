-- ¶13: for which stations are there population data? The counts of listeners leave out the others.
SELECT DISTINCT facility_id, call_sign, population_before IS NOT NULL AS is_counted
FROM service_losses
ORDER BY is_counted, call_sign, facility_id

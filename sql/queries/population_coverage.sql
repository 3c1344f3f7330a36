-- ¶13: which stations have population data, and so are included in the counts of listeners?
SELECT DISTINCT facility_id, call_sign, population_before IS NOT NULL AS is_counted
FROM service_losses
ORDER BY is_counted, call_sign, facility_id

-- Note 8: in each state, how many people receive nighttime AM service only from Class A stations, not counting FM?
SELECT state, population, only_class_a_before AS primary_from_class_a_only,
    only_secondary_before AS skywave_only, no_primary_before - only_secondary_before AS no_am_service
FROM net_service
WHERE level = 'state' AND scenario = 'current' AND is_whole_band()
UNION ALL BY NAME SELECT not_whole_band() AS caveat WHERE NOT is_whole_band()
ORDER BY primary_from_class_a_only DESC, state

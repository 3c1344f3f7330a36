SELECT coalesce(state, 'the nation') AS area, only_class_a_before AS primary_from_class_a_only,
    only_secondary_before AS skywave_only, no_primary_before - only_secondary_before AS no_am_service
FROM net_service
WHERE level <> 'county' AND scenario = 'current'
ORDER BY primary_from_class_a_only DESC, area

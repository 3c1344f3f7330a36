SELECT scenario, coalesce(state, 'the nation') AS area, gain_first_primary, lose_only_primary,
    no_primary_before AS have_none_today
FROM net_service
WHERE level <> 'county' AND scenario <> 'current'
ORDER BY level, gain_first_primary DESC, scenario, area

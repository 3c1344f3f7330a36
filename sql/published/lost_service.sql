SELECT scenario, lose_any_primary, lose_only_primary, lose_any_secondary
FROM net_service
WHERE level = 'nation' AND scenario <> 'current'
ORDER BY scenario

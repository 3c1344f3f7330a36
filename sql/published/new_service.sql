SELECT scenario, gain_any_primary, gain_first_primary, gain_second_primary
FROM net_service
WHERE level = 'nation' AND scenario <> 'current'
ORDER BY scenario

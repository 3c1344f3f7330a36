-- ¶14: in which states would people gain their first nighttime AM primary service, which could carry local alerts, or lose their only one, not counting FM?
SELECT scenario, state, gain_first_primary, lose_only_primary, no_primary_before
FROM net_service
WHERE level = 'state' AND scenario <> 'current' AND gain_first_primary + lose_only_primary > 0 AND is_whole_band()
UNION ALL BY NAME SELECT not_whole_band() AS caveat WHERE NOT is_whole_band()
ORDER BY scenario, gain_first_primary DESC, state

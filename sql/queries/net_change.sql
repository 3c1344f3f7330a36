-- ¶13, ¶17: the costs and benefits at night, with nobody counted twice. FM is not counted.
-- This is the base case; `gains_by_case` has every one.
SELECT scenario, population, gain_any_primary, gain_first_primary, gain_second_primary, lose_any_primary,
    lose_only_primary, lose_any_secondary, caveat
FROM net_service
WHERE level = 'nation' AND scenario <> 'current'
ORDER BY scenario

-- ¶13, ¶17: the costs and benefits at night, with nobody counted twice. FM is not counted.
-- This is the leading case; `gains_by_case` has every one. A first, second or only service needs the whole band.
SELECT scenario, population, gain_any_primary, if(is_whole_band(), gain_first_primary, NULL) AS gain_first_primary,
    if(is_whole_band(), gain_second_primary, NULL) AS gain_second_primary, lose_any_primary,
    if(is_whole_band(), lose_only_primary, NULL) AS lose_only_primary, lose_any_secondary, caveat
FROM net_service
WHERE level = 'nation' AND scenario <> 'current'
ORDER BY scenario

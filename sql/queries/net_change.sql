-- ¶13, ¶17: how many people would gain or lose nighttime AM service, counting each person once?
-- FM is not counted; `first_and_only_service` counts it. These figures are for the primary case.
-- A first, second or only service is known only if the whole band was studied.
SELECT scenario, population, gain_any_primary, if(is_whole_band(), gain_first_primary, NULL) AS gain_first_primary,
    if(is_whole_band(), gain_second_primary, NULL) AS gain_second_primary, lose_any_primary,
    if(is_whole_band(), lose_only_primary, NULL) AS lose_only_primary, lose_any_secondary, caveat
FROM net_service
WHERE level = 'nation' AND scenario <> 'current'
ORDER BY scenario

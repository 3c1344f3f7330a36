-- ¶11, ¶13: how often can signals of 0.1, 0.5 and 2 mV/m be heard above noise?
SELECT variation, period, setting, grade_db,
    any_value(share) FILTER (field_mv_m = 0.1) AS share_at_0_1,
    any_value(share) FILTER (field_mv_m = 0.5) AS share_at_0_5,
    any_value(share) FILTER (field_mv_m = 2) AS share_at_2
FROM listenable_shares
GROUP BY ALL
ORDER BY variation, period, setting, grade_db DESC

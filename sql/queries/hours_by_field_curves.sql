-- ¶11, ¶13: how does the share of hours in which a steady signal can be heard increase with its field strength?
SELECT variation, period, setting, grade_db, field_mv_m, share, frequency_khz, modulation, extra_noise_db
FROM listenable_shares
ORDER BY variation, period, setting, grade_db DESC, field_mv_m

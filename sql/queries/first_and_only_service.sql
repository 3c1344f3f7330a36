-- ¶10, ¶13: in each period, how many people would gain a first or second service, or lose their only one, counting AM and FM?
-- Each person is counted once. `fm_radius_pct` is 100 for FM contours as predicted, and 75 with every radius cut by a quarter.
-- Skywave is not counted as a service, except in `lose_last_skywave`.
SELECT scenario, period, fm_radius_pct, no_service_before, gain_first_service, gain_second_service, lose_only_service,
    lose_second_service, underserved_before, become_well_served, become_underserved, lose_last_skywave, caveat
FROM aural_totals
WHERE level = 'nation' AND scenario <> 'current' AND case_name = leading_case()
UNION ALL BY NAME SELECT why_fm_is_not_counted() AS caveat WHERE why_fm_is_not_counted() IS NOT NULL
ORDER BY scenario, period <> 'night', period <> 'day', fm_radius_pct DESC

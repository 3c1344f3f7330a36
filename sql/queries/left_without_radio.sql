-- ¶4, ¶10: in each state, how many of the people who lose an AM service at night would be left with few or no services, counting FM?
-- Each person is counted once. The columns that end in `reduced_fm` cut the radius of every FM contour by a quarter.
WITH night AS (
    FROM aural_totals WHERE level = 'state' AND period = 'night' AND scenario <> 'current' AND case_name = leading_case()
)
SELECT scenario, state, am.lose_any_primary, predicted.underserved_losing_primary, predicted.become_underserved,
    predicted.lose_only_service, am.lose_any_secondary, predicted.underserved_losing_skywave, predicted.lose_last_skywave,
    reduced.become_underserved AS become_underserved_reduced_fm, reduced.lose_only_service AS lose_only_service_reduced_fm,
    reduced.lose_last_skywave AS lose_last_skywave_reduced_fm, predicted.caveat
FROM (FROM night WHERE fm_radius_pct = 100) AS predicted
JOIN (FROM night WHERE fm_radius_pct = 75) AS reduced USING (scenario, state)
JOIN (FROM net_service WHERE level = 'state') AS am USING (scenario, state)
UNION ALL BY NAME SELECT why_fm_is_not_counted() AS caveat WHERE why_fm_is_not_counted() IS NOT NULL
ORDER BY scenario, lose_only_service DESC, state

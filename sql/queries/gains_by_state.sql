-- ¶13, ¶17: in each state and case, how many people would gain or lose nighttime service?
-- Each person is counted once. A first, second or only service is known only if the whole band was studied.
-- The columns that end in `primary` or `secondary` count AM alone. The last five count AM and FM together.
SELECT scenario, case_name, state, population, gain_any_primary, lose_any_primary, lose_any_secondary,
    if(is_whole_band(), gain_first_primary, NULL) AS gain_first_primary,
    if(is_whole_band(), gain_second_primary, NULL) AS gain_second_primary,
    if(is_whole_band(), lose_only_primary, NULL) AS lose_only_primary,
    if(is_whole_band(), no_primary_before, NULL) AS no_primary_before, caveat,
    gain_first_service, gain_second_service, lose_only_service, become_underserved, lose_last_skywave
FROM state_service_cases
JOIN (SELECT scenario, state, population, no_primary_before FROM net_service WHERE level = 'state') USING (scenario, state)
LEFT JOIN (
    SELECT scenario, case_name, state, gain_first_service, gain_second_service, lose_only_service, become_underserved, lose_last_skywave
    FROM aural_totals WHERE level = 'state' AND period = 'night' AND fm_radius_pct = 100
) USING (scenario, case_name, state)
WHERE scenario <> 'current'
ORDER BY scenario_position(scenario), case_name <> leading_case(), case_name, state

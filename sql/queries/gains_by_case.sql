-- ¶13, ¶17: in each case, how many stations would gain nighttime power, and how many people would gain or lose service?
-- Each person is counted once. A first, second or only service is known only if the whole band was studied.
-- The columns that end in `primary` or `secondary` count AM alone. The last five count AM and FM together.
WITH gainers AS (
    SELECT scenario, case_name, count(*) FILTER (gains AND is_daytimer) AS daytimers_gaining,
        count(*) FILTER (gains) AS stations_gaining, count(*) FILTER (is_daytimer) AS daytimers_studied,
        median(proposed_w) FILTER (gains AND is_daytimer) AS median_daytimer_w
    FROM night_case_gains
    GROUP BY ALL
)
SELECT scenario, case_name, coalesce(daytimers_gaining, 0) AS daytimers_that_gain,
    coalesce(stations_gaining, 0) AS stations_that_gain,
    gain_any_primary, lose_any_primary, lose_any_secondary, gain_any_primary > lose_any_primary AS more_gain_than_lose,
    caveat, coalesce(daytimers_studied, 0) AS daytimers, median_daytimer_w,
    if(is_whole_band(), gain_first_primary, NULL) AS gain_first_primary,
    if(is_whole_band(), gain_second_primary, NULL) AS gain_second_primary,
    if(is_whole_band(), lose_only_primary, NULL) AS lose_only_primary,
    if(is_whole_band(), no_primary_before, NULL) AS no_primary_before,
    if(is_whole_band(), stations_left_without, NULL) AS stations_left_without, population,
    gain_first_service, gain_second_service, lose_only_service, become_underserved, lose_last_skywave
FROM service_cases
JOIN (SELECT scenario, population, no_primary_before FROM net_service WHERE level = 'nation') USING (scenario)
LEFT JOIN gainers USING (scenario, case_name)
LEFT JOIN (
    SELECT scenario, case_name, gain_first_service, gain_second_service, lose_only_service, become_underserved, lose_last_skywave
    FROM aural_totals WHERE level = 'nation' AND period = 'night' AND fm_radius_pct = 100
) USING (scenario, case_name)
WHERE scenario <> 'current'
ORDER BY scenario, case_name <> leading_case(), case_name

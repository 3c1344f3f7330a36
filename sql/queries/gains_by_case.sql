-- ¶13, ¶17: in each case, how many stations gain night power, and how many people gain and lose a service?
WITH gainers AS (
    SELECT scenario, case_name, count(*) FILTER (gains AND is_daytimer) AS daytimers, count(*) FILTER (gains) AS stations
    FROM night_case_gains
    GROUP BY ALL
)
SELECT scenario, case_name, coalesce(daytimers, 0) AS daytimers_that_gain, coalesce(stations, 0) AS stations_that_gain,
    gain_any_primary, lose_any_primary, lose_any_secondary, gain_any_primary > lose_any_primary AS more_gain_than_lose,
    caveat
FROM service_cases LEFT JOIN gainers USING (scenario, case_name)
WHERE scenario <> 'current'
ORDER BY scenario, case_name <> leading_case(), case_name

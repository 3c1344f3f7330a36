-- ¶13, ¶17: which nighttime results hold in every case, and how much do the cases differ?
WITH gainers AS (
    SELECT scenario,
        count(*) FILTER (gains_in_every_case AND is_daytimer) AS daytimers_in_every_case,
        count(*) FILTER (gains_in_some_case AND is_daytimer) AS daytimers_in_some_case,
        count(*) FILTER (gains_in_every_case) AS stations_in_every_case,
        count(*) FILTER (gains_in_some_case) AS stations_in_some_case
    FROM night_gains
    GROUP BY ALL
),
people AS (
    SELECT scenario,
        min(gain_any_primary) AS fewest_gain_primary, max(gain_any_primary) AS most_gain_primary,
        min(lose_any_primary) AS fewest_lose_primary, max(lose_any_primary) AS most_lose_primary,
        min(lose_any_secondary) AS fewest_lose_secondary, max(lose_any_secondary) AS most_lose_secondary,
        count(*) AS cases, count(*) FILTER (gain_any_primary > lose_any_primary) AS cases_where_more_gain,
        max(caveat) AS caveat
    FROM service_cases
    GROUP BY ALL
)
FROM gainers JOIN people USING (scenario)
ORDER BY scenario

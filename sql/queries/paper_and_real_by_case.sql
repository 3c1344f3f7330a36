-- ¶8 to ¶10: in each case, how many people does the average Class A station serve at night today?
-- Only `interference_free` varies with the case. It uses 50% exclusion.
WITH protected AS (
    SELECT service, sum(population_on_paper) AS on_paper, sum(population_before_counted) AS counted
    FROM class_a_impact
    WHERE scenario = 'current' AND period = 'night' AND exclusion_pct = 50
    GROUP BY ALL
), served AS (
    SELECT case_name, service, sum(population_before) AS free
    FROM audience_cases JOIN stations USING (facility_id)
    WHERE scenario = 'current' AND station_class = 'A'
    GROUP BY ALL
)
SELECT case_name, service, class_a_stations, round_even(on_paper / class_a_stations, 0)::BIGINT AS protected_on_paper,
    round_even(free / class_a_stations, 0)::BIGINT AS interference_free,
    round_even(counted / class_a_stations, 0)::BIGINT AS with_unknown_patterns_counted
FROM protected JOIN served USING (service),
    (SELECT count(DISTINCT facility_id) AS class_a_stations FROM class_a_impact WHERE period = 'night')
ORDER BY case_name <> leading_case(), case_name, service

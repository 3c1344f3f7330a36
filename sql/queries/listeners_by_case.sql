-- ¶13, ¶16: in each case, how many nighttime listeners would each class of station gain and lose?
-- The sums count a person once for each station; `gains_by_case` counts each person once.
SELECT scenario, case_name, station_class, sum(population_together)::BIGINT AS listeners_gained,
    sum(population_lost) FILTER (service = 'primary')::BIGINT AS primary_listeners_lost,
    sum(population_lost) FILTER (service = 'secondary')::BIGINT AS secondary_listeners_lost
FROM audience_cases JOIN stations USING (facility_id)
WHERE scenario <> 'current'
GROUP BY scenario, case_name, station_class
ORDER BY scenario_position(scenario), case_name <> leading_case(), case_name, station_class

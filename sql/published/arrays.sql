SELECT scenario, count(*) AS daytimers,
    count(*) FILTER (single_tower_w >= coalesce(single_least_class_b_w, 250)) AS class_b_with_one_tower,
    count(*) FILTER (designed_w >= coalesce(least_class_b_w, 250)) AS class_b_with_an_array,
    count(*) FILTER (lowest_w >= coalesce(least_class_b_w, 250)) AS class_b_in_every_case,
    count(*) FILTER (designed_w >= 250) AS reach_250_w_with_an_array,
    sum(population_single_tower) AS people_with_one_tower,
    sum(population_designed) AS people_with_an_array,
    count(*) FILTER (basis = 'assumed_pattern') AS on_an_assumed_pattern
FROM night_designs
GROUP BY scenario
ORDER BY scenario

-- ¶4, ¶12: how many daytimers could qualify for Class B, and how many people would they serve, with a single tower and with a designed array?
-- `daytimer design --daytimers` fills the table. Each station is studied with no other station changing, and a person counts once for each station.
SELECT scenario, count(*) AS daytimers,
    count(*) FILTER (single_tower_w >= 250) AS reach_250_w_with_one_tower,
    count(*) FILTER (designed_w >= 250) AS reach_250_w_with_an_array,
    count(*) FILTER (lowest_w >= 250) AS of_them_in_every_case,
    sum(population_single_tower)::BIGINT AS people_with_one_tower,
    sum(population_designed)::BIGINT AS people_with_an_array,
    count(*) FILTER (tower_count > 1) AS helped_by_an_array,
    count(*) FILTER (basis = 'assumed_pattern') AS on_an_assumed_pattern,
    max(tower_count) AS most_towers,
    nullif(array_to_string(list_sort(list_distinct(flatten(list(string_split(caveat, '; '))))), '; '), '') AS caveat,
    (SELECT count(*) FROM missing_designs AS m WHERE m.scenario = d.scenario) AS without_a_design,
    -- §73.21(a)(2): Class B requires 250 W, or less if that produces an RMS of 107.5 mV/m at 1 km.
    count(*) FILTER (single_tower_w >= coalesce(single_least_class_b_w, 250)) AS class_b_with_one_tower,
    count(*) FILTER (designed_w >= coalesce(least_class_b_w, 250)) AS class_b_with_an_array,
    count(*) FILTER (lowest_w >= coalesce(least_class_b_w, 250)) AS class_b_in_every_case,
    bool_and(coalesce(holds_drift, false)) AS holds_drift
FROM night_designs AS d
GROUP BY scenario
ORDER BY scenario_position(scenario)

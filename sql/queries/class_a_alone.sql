-- Note 8: in the nation and in each state, how many people receive service only from Class A stations, counting both AM and FM?
-- The first row is the nation's total. Of the people with no AM primary or FM service, some have skywave and the rest have nothing.
-- The columns that end in `reduced_fm` cut the radius of every FM contour by a quarter.
WITH today AS (
    FROM aural_totals WHERE level IN ('nation', 'state') AND scenario = 'current' AND case_name = leading_case()
)
SELECT level, state, any_value(population) AS population,
    any_value(without_fm) FILTER (fm_radius_pct = 100) AS without_fm,
    any_value(class_a_groundwave_only_before) FILTER (fm_radius_pct = 100 AND period = 'day') AS groundwave_only_by_day,
    any_value(class_a_groundwave_only_before) FILTER (fm_radius_pct = 100 AND period = 'night') AS groundwave_only_at_night,
    any_value(no_service_before) FILTER (fm_radius_pct = 100 AND period = 'night') AS no_primary_or_fm_at_night,
    any_value(class_a_skywave_only_before) FILTER (fm_radius_pct = 100 AND period = 'night') AS skywave_only_at_night,
    any_value(no_service_before - class_a_skywave_only_before) FILTER (fm_radius_pct = 100 AND period = 'night')
        AS nothing_at_night,
    any_value(class_a_groundwave_only_before) FILTER (fm_radius_pct = 75 AND period = 'night')
        AS groundwave_only_at_night_reduced_fm,
    any_value(class_a_skywave_only_before) FILTER (fm_radius_pct = 75 AND period = 'night')
        AS skywave_only_at_night_reduced_fm,
    any_value(caveat) AS caveat
FROM today
GROUP BY level, state
UNION ALL BY NAME SELECT why_fm_is_not_counted() AS caveat WHERE why_fm_is_not_counted() IS NOT NULL
ORDER BY level, groundwave_only_at_night + skywave_only_at_night DESC, state

SELECT scenario, count(*) AS now_reduce_power,
    count(*) FILTER (permitted_w >= licensed_day_w) AS could_keep_day_power,
    count(*) FILTER (permitted_w >= licensed_day_w AND u.period IS NOT NULL) AS of_them_as_one_tower,
    count(*) FILTER (treaty_may_bind) AS share_with_a_foreign_class_a
FROM critical_hours AS c
LEFT JOIN unknown_arrays AS u ON u.facility_id = c.facility_id AND u.period = 'critical_hours'
WHERE licensed_w < licensed_day_w
GROUP BY scenario
ORDER BY scenario

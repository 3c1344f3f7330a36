-- ¶8 to ¶10: how many people live inside the average Class A station's protected nighttime contours, and how many does it serve today?
-- Alaska's stations are averaged separately, because they have different rules and far smaller audiences.
WITH protected AS (
    SELECT facility_id, any_value(population_on_paper) FILTER (service = 'primary') AS groundwave,
        any_value(population_on_paper) FILTER (service = 'secondary') AS skywave
    FROM class_a_impact
    WHERE scenario = 'current' AND period = 'night' AND exclusion_pct = 50
    GROUP BY facility_id
),
served AS (
    SELECT DISTINCT facility_id, antenna_known, state = 'AK' AS in_alaska, people_served_today, skywave_listeners_today
    FROM answers.station_changes
    WHERE period = 'night' AND station_class = 'A' AND people_served_today IS NOT NULL
)
SELECT antenna_known, in_alaska, count(DISTINCT facility_id) AS stations,
    avg(groundwave) AS people_in_groundwave_contour, avg(people_served_today) AS people_served_today,
    avg(skywave) AS people_in_skywave_contour, avg(skywave_listeners_today) AS skywave_listeners_today
FROM protected JOIN served USING (facility_id)
GROUP BY antenna_known, in_alaska
ORDER BY antenna_known DESC, in_alaska

-- An RSS is calculated at the station's nighttime site, or at a daytimer's daytime site.
WITH sites AS (
    SELECT facility_id, latitude, longitude, power_w FROM operations
    QUALIFY row_number() OVER (PARTITION BY facility_id ORDER BY list_position(['night', 'planned', 'day'], period)) = 1
)
SELECT
    c.facility_id, c.call_sign, c.rss_method, c.rank, c.interferer_facility_id, c.interferer_call_sign,
    c.interferer_frequency_khz, s.city AS interferer_city, s.state AS interferer_state, s.country AS interferer_country,
    other.power_w AS interferer_power_w, c.held_to_w,
    great_circle_km(own.latitude, own.longitude, other.latitude, other.longitude) AS distance_km,
    c.contribution_mv_m, c.included, c.left_out_reason, c.rss_mv_m, c.basis, c.caveat
FROM rss_contributions AS c
LEFT JOIN stations AS s ON s.facility_id = c.interferer_facility_id
LEFT JOIN sites AS own ON own.facility_id = c.facility_id
LEFT JOIN sites AS other ON other.facility_id = c.interferer_facility_id

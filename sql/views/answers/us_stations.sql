WITH single_tower AS (
    SELECT facility_id, bool_or(period = 'day') AS by_day, bool_or(period = 'night') AS at_night
    FROM main.unknown_arrays
    GROUP BY facility_id
)
SELECT s.facility_id, s.call_sign, frequency_khz, station_class, city, state, licensee, owner, stations_held, is_daytimer,
    s.facility_id IN (SELECT facility_id FROM main.entry_points WHERE facility_id IS NOT NULL) AS is_entry_point,
    single_tower.facility_id IS NULL AS antenna_known,
    single_tower.by_day IS NOT TRUE AS day_antenna_known,
    single_tower.at_night IS NOT TRUE AS night_antenna_known,
    day_w AS licensed_day_w, night_w AS licensed_night_w, latitude, longitude,
    s.facility_id IN (SELECT facility_id FROM main.station_nif) AS is_studied
FROM main.stations AS s
JOIN main.owner_sizes USING (facility_id)
LEFT JOIN single_tower ON single_tower.facility_id = s.facility_id
WHERE country = 'US'

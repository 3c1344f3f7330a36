SELECT
    least(d.facility_id, d.other_facility_id) AS facility_id,
    greatest(d.facility_id, d.other_facility_id) AS other_facility_id,
    abs(d.frequency_khz - d.other_frequency_khz) AS separation_khz,
    NOT bool_or(own.directional OR other.directional) AS both_non_directional,
    bool_and(own.station_class = 'C' AND other.station_class = 'C') AS both_class_c,
    max(d.touching_w / own.power_w) AS limit_to_licence,
    (SELECT caveat FROM runs ORDER BY run_id DESC LIMIT 1) AS caveat
FROM day_limits AS d
JOIN operations AS own ON own.facility_id = d.facility_id AND own.period = 'day'
JOIN operations AS other ON other.facility_id = d.other_facility_id AND other.period = 'day'
WHERE d.scenario = 'current' AND d.existing_overlap AND other.country = 'US'
GROUP BY 1, 2, 3

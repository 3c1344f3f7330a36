SELECT facility_id, n.call_sign, scenario
FROM night_power AS n
JOIN stations AS s USING (facility_id)
ANTI JOIN night_designs USING (facility_id, scenario)
WHERE s.is_daytimer AND n.channel_type NOT IN ('local', 'expanded')
    AND scenario IN (SELECT scenario FROM scenarios WHERE NOT is_swept)

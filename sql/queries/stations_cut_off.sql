-- ¶14: which stations would be left with no AM Primary Entry Point at night, and how many people do they serve?
SELECT e.scenario, e.call_sign, e.city, e.state, e.peps_before, coalesce(g.population_before, l.population_before) AS night_audience,
    e.facility_id
FROM eas_stations AS e
LEFT JOIN service_gains AS g ON g.facility_id = e.facility_id AND g.scenario = e.scenario AND g.period = 'night'
LEFT JOIN service_losses AS l ON l.facility_id = e.facility_id AND l.scenario = e.scenario AND l.period = 'night'
WHERE e.left_without AND is_whole_band()
UNION ALL BY NAME SELECT not_whole_band() AS caveat WHERE NOT is_whole_band()
ORDER BY scenario, state, call_sign

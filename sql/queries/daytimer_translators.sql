-- Note 17: which daytimers already reach their listeners at night by an FM translator, and which are their community's only station?
-- A `likely` translator is one with the same owner within 40 km. NULL means that the sources are too incomplete to tell.
WITH reach AS (
    SELECT scenario, facility_id, reaches_community
    FROM option_stations JOIN scenario_options USING (period, option)
    WHERE period = 'night' AND case_name = leading_case()
)
SELECT scenario, facility_id, d.call_sign, d.city, d.state, latitude, longitude, gains, proposed_w, is_only_local_station,
    reaches_community, has_translator, translator_facility_id, translator_call_sign, translator_frequency_mhz,
    translator_basis, basis, caveat
FROM daytimer_communities AS d
JOIN night_gains USING (facility_id)
JOIN stations USING (facility_id)
LEFT JOIN reach USING (scenario, facility_id)
ORDER BY d.state, d.call_sign, facility_id, scenario

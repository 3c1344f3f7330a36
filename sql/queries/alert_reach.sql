-- ¶14: how many people and stations can receive each Class A Primary Entry Point at night, today and under each proposal?
SELECT scenario, call_sign, frequency_khz, population_before, population_after, stations_before, stations_after, basis,
    facility_id
FROM eas_impact
WHERE scenario <> 'current'
ORDER BY scenario, frequency_khz, call_sign

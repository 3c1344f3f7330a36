WITH aural AS (
    FROM main.aural_totals WHERE level = 'county' AND fm_radius_pct = 100 AND case_name = main.leading_case()
)
SELECT county_fips, am.county, am.state, scenario, period, am.population,
    am.gain_any_primary AS people_gaining, am.lose_any_primary AS people_losing,
    aural.gain_first_service AS first_service_gained, aural.gain_second_service AS second_service_gained,
    aural.lose_only_service AS only_service_lost, aural.become_underserved, aural.lose_last_skywave,
    aural.without_fm AS people_without_fm,
    aural.no_service_before AS people_unserved_today, aural.no_service_after AS people_unserved_after,
    aural.underserved_before AS people_underserved_today, aural.underserved_after AS people_underserved_after,
    aural.class_a_skywave_only_before AS people_skywave_only_today,
    am.caveat
FROM main.service_totals AS am
LEFT JOIN aural USING (county_fips, scenario, period)
WHERE am.level = 'county' AND scenario IN (SELECT scenario FROM main.scenarios WHERE scenario <> 'current' AND NOT is_swept)

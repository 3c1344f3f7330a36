-- ¶13: in which counties would the share of nighttime hours with 20 dB reception change by a percentage point or more?
SELECT scenario, state, county, county_fips, service, population, share_before, share_after, caveat
FROM county_listening
WHERE grade_db = 20 AND abs(share_after - share_before) >= 0.01
ORDER BY scenario_position(scenario), service, abs(share_after - share_before) DESC, county_fips

-- ¶13: where would night listening change? The counties whose share of hours at 20 dB moves by a point or more.
SELECT scenario, state, county, county_fips, service, population, share_before, share_after, caveat
FROM county_listening
WHERE grade_db = 20 AND abs(share_after - share_before) >= 0.01
ORDER BY scenario_position(scenario), service, abs(share_after - share_before) DESC, county_fips

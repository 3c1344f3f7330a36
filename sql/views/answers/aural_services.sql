WITH states AS (SELECT DISTINCT left(county_fips, 2) AS state_fips, state FROM main.county_outlines),
night AS (FROM main.aural_block_groups WHERE period = 'night'),
-- `aural_block_groups` leaves out the block groups that FM alone serves well. No one there is unserved or underserved.
omitted AS (
    SELECT max(0) FILTER (scenario = 'current') AS today, max(0) FILTER (scenario = 'alt_1') AS alt_1,
        max(0) FILTER (scenario = 'alt_2') AS alt_2
    FROM main.aural_totals
    WHERE level = 'nation'
)
SELECT block_group AS geoid, left(block_group, 5) AS county_fips, counties.county, states.state,
    b.population, b.latitude, b.longitude, today.fm_services, today.fm_services_reduced,
    today.am_night_before AS am_night_today, alt_1.am_night_after AS am_night_alt_1, alt_2.am_night_after AS am_night_alt_2,
    today.am_day_before AS am_day_today, alt_1.am_day_after AS am_day_alt_1, alt_2.am_day_after AS am_day_alt_2,
    coalesce(people_today.no_service_before, omitted.today) AS people_unserved_night_today,
    coalesce(people_alt_1.no_service_after, omitted.alt_1) AS people_unserved_night_alt_1,
    coalesce(people_alt_2.no_service_after, omitted.alt_2) AS people_unserved_night_alt_2,
    coalesce(people_today.underserved_before, omitted.today) AS people_underserved_night_today,
    coalesce(people_alt_1.underserved_after, omitted.alt_1) AS people_underserved_night_alt_1,
    coalesce(people_alt_2.underserved_after, omitted.alt_2) AS people_underserved_night_alt_2,
    today.caveat
FROM main.block_groups AS b
CROSS JOIN omitted
LEFT JOIN main.counties ON counties.county_fips = left(block_group, 5)
LEFT JOIN states ON states.state_fips = left(block_group, 2)
LEFT JOIN (FROM main.block_group_services WHERE scenario = 'current') AS today USING (block_group)
LEFT JOIN (FROM main.block_group_services WHERE scenario = 'alt_1') AS alt_1 USING (block_group)
LEFT JOIN (FROM main.block_group_services WHERE scenario = 'alt_2') AS alt_2 USING (block_group)
LEFT JOIN (FROM night WHERE scenario = 'current') AS people_today USING (block_group)
LEFT JOIN (FROM night WHERE scenario = 'alt_1') AS people_alt_1 USING (block_group)
LEFT JOIN (FROM night WHERE scenario = 'alt_2') AS people_alt_2 USING (block_group)

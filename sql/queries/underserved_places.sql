-- Note 8, ¶10: where do the people live who have no FM service, or whose nighttime service would become inadequate?
-- Each row is a Census block group. The figures count people, and count both AM and FM services.
SELECT scenario, block_group, state, latitude, longitude, without_fm, class_a_groundwave_only_before,
    class_a_skywave_only_before, no_service_before - class_a_skywave_only_before AS nothing_before,
    gain_first_service, lose_only_service, lose_last_skywave, become_underserved
FROM aural_block_groups
JOIN block_groups USING (block_group)
LEFT JOIN (SELECT DISTINCT county_fips[:2] AS state_fips, state FROM aural_totals WHERE level = 'county')
    ON state_fips = block_group[:2]
WHERE period = 'night' AND without_fm + become_underserved > 0
ORDER BY scenario, block_group

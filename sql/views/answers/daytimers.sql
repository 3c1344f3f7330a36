WITH night AS MATERIALIZED (
    SELECT facility_id, scenario, allowed_w, gains, lowest_w, highest_w, class_a_alone_w, people_gained, reaches_community,
        gains AND NOT gains_by_class_a_alone AS needs_rollback, caveat
    FROM answers.station_changes
    WHERE period = 'night' AND is_daytimer
)
SELECT facility_id, s.call_sign, s.frequency_khz, today.channel_type, s.city, s.state, s.licensee, s.owner,
    s.night_antenna_known AS antenna_known, s.licensed_day_w,
    today.permitted_w AS allowed_today_w, alt_1.allowed_w AS alt_1_w, alt_2.allowed_w AS alt_2_w,
    fnprm_2015.allowed_w AS fnprm_2015_w,
    alt_1.gains AS alt_1_gains, alt_2.gains AS alt_2_gains, fnprm_2015.gains AS fnprm_2015_gains,
    alt_1.lowest_w AS alt_1_lowest_w, alt_2.lowest_w AS alt_2_lowest_w,
    alt_1.highest_w AS alt_1_highest_w, alt_2.highest_w AS alt_2_highest_w,
    alt_1.class_a_alone_w AS alt_1_without_rollback_w, alt_2.class_a_alone_w AS alt_2_without_rollback_w,
    alt_1.needs_rollback AS alt_1_needs_rollback, alt_2.needs_rollback AS alt_2_needs_rollback,
    alt_1.people_gained AS alt_1_people_gained, alt_2.people_gained AS alt_2_people_gained,
    alt_1.reaches_community AS alt_1_reaches_community, alt_2.reaches_community AS alt_2_reaches_community,
    today.binding_facility_id AS limited_today_by_facility_id, today.binding_call_sign AS limited_today_by_call_sign,
    c.is_only_local_station, c.has_translator, c.translator_facility_id, c.translator_call_sign, c.translator_basis,
    s.is_studied,
    main.merged_caveats(today.caveat, concat_ws('; ', alt_1.caveat, alt_2.caveat, fnprm_2015.caveat)) AS caveat
FROM answers.us_stations AS s
JOIN main.daytimer_communities AS c USING (facility_id)
LEFT JOIN (FROM main.night_power WHERE scenario = 'current') AS today USING (facility_id)
LEFT JOIN (FROM night WHERE scenario = 'alt_1') AS alt_1 USING (facility_id)
LEFT JOIN (FROM night WHERE scenario = 'alt_2') AS alt_2 USING (facility_id)
LEFT JOIN (FROM night WHERE scenario = 'fnprm_2015') AS fnprm_2015 USING (facility_id)

WITH proposals AS (SELECT scenario FROM main.scenarios WHERE scenario <> 'current' AND NOT is_swept),
-- Class A stations, and Class C stations at night, have losses but no power study.
studied AS (
    SELECT facility_id, scenario, period, p.facility_id IS NOT NULL AS has_power_study,
        p.current_w, p.proposed_w, p.gain_w, p.gains, p.binding_facility_id, p.binding_call_sign, p.binding_rule, p.basis,
        l.frequency_khz, l.channel_type, l.population_before, l.population_lost_together,
        main.merged_caveats(p.caveat, l.caveat) AS caveat
    FROM main.power_gains AS p
    FULL JOIN main.service_losses AS l USING (facility_id, scenario, period)
    WHERE scenario IN (FROM proposals)
),
powers AS (
    SELECT facility_id, scenario, 'night' AS period, NULL AS together_w, binding_facility_id, binding_call_sign
    FROM main.night_power
    UNION ALL
    SELECT facility_id, scenario, 'day', together_w, binding_facility_id, binding_call_sign FROM main.day_power
    UNION ALL
    SELECT facility_id, scenario, 'critical_hours', together_w, binding_facility_id, binding_call_sign
    FROM main.critical_hours
),
today AS (
    SELECT facility_id, period, binding_facility_id, binding_call_sign FROM powers WHERE scenario = 'current'
),
night_range AS (
    SELECT facility_id, scenario, 'night' AS period,
        min(proposed_w) AS lowest_w, max(proposed_w) AS highest_w, bool_and(gains) AS gains_in_every_case
    FROM main.night_case_gains
    GROUP BY facility_id, scenario
),
-- This is the option that protects Class A stations as the proposal does, but makes neither change of ¶15.
class_a_alone AS (
    SELECT o.facility_id, chosen.scenario, o.period, o.allowed_w, o.gains
    FROM main.scenario_options AS chosen
    JOIN main.rule_options AS whole USING (period, option)
    JOIN main.rule_options AS part ON part.period = whole.period AND part.class_a_rule = whole.class_a_rule
        AND part.day_class_a_change IS NOT DISTINCT FROM whole.day_class_a_change
        AND NOT coalesce(part.rss_rollback, part.day_table_change)
    JOIN main.option_stations AS o ON o.period = part.period AND o.option = part.option
    WHERE whole.proposed_by <> 'user' AND o.case_name = main.leading_case()
),
presunrise AS (
    SELECT facility_id, scenario, period, presunrise_months_cut, presunrise_months_raised
    FROM main.scenario_options JOIN main.option_stations USING (period, option)
    WHERE period = 'night' AND case_name = main.leading_case()
),
skywave AS (
    SELECT facility_id, scenario, 'night' AS period, people_before, people_after
    FROM main.station_listening
    WHERE service = 'skywave' AND grade_db = 20 AND case_name = main.leading_case()
),
-- Unless every station was studied, a station might still monitor an entry point that was left out.
alerts AS (
    SELECT facility_id, scenario, 'night' AS period,
        bool_or(grade_db = 20 AND share_before >= 0.5 AND share_after < 0.5) AS loses_alerts_at_20_db,
        bool_or(grade_db = 14 AND share_before >= 0.5 AND share_after < 0.5) AS loses_alerts_at_14_db
    FROM main.eas_listening
    WHERE case_name = main.leading_case() AND main.is_whole_band()
    GROUP BY facility_id, scenario
)
SELECT facility_id, s.call_sign, scenario, period,
    coalesce(studied.frequency_khz, s.frequency_khz) AS frequency_khz, studied.channel_type,
    s.station_class, s.is_daytimer, s.city, s.state,
    single_tower.call_sign IS NULL AS antenna_known,
    CASE period WHEN 'night' THEN s.night_w WHEN 'day' THEN s.day_w ELSE coalesce(s.critical_w, s.day_w) END AS licensed_w,
    studied.current_w AS allowed_today_w, studied.proposed_w AS allowed_w, studied.gain_w,
    studied.gains IS TRUE AS gains,
    powers.together_w, night_range.lowest_w, night_range.highest_w,
    CASE WHEN period = 'night' AND NOT has_power_study THEN false ELSE night_range.gains_in_every_case END
        AS gains_in_every_case,
    class_a_alone.allowed_w AS class_a_alone_w,
    CASE WHEN has_power_study THEN class_a_alone.gains ELSE false END AS gains_by_class_a_alone,
    studied.binding_facility_id AS limited_by_facility_id, studied.binding_call_sign AS limited_by_call_sign,
    studied.binding_rule,
    today.binding_facility_id AS limited_today_by_facility_id, today.binding_call_sign AS limited_today_by_call_sign,
    studied.population_before AS people_served_today,
    CASE WHEN has_power_study THEN gained.population_together WHEN studied.population_before IS NOT NULL THEN 0 END
        AS people_gained,
    studied.population_lost_together AS people_lost,
    gained.reaches_community, aural.gain_first_service, aural.lose_only_service,
    skywave.people_before AS skywave_listeners_today,
    skywave.people_before - skywave.people_after AS skywave_listeners_lost,
    presunrise.presunrise_months_cut, presunrise.presunrise_months_raised,
    alerts.loses_alerts_at_20_db, alerts.loses_alerts_at_14_db,
    studied.basis, studied.caveat
FROM studied
JOIN main.stations AS s USING (facility_id)
LEFT JOIN main.unknown_arrays AS single_tower USING (facility_id, period)
LEFT JOIN today USING (facility_id, period)
LEFT JOIN powers USING (facility_id, scenario, period)
LEFT JOIN night_range USING (facility_id, scenario, period)
LEFT JOIN class_a_alone USING (facility_id, scenario, period)
LEFT JOIN main.service_gains AS gained USING (facility_id, scenario, period)
LEFT JOIN (FROM main.aural_stations WHERE fm_radius_pct = 100) AS aural USING (facility_id, scenario, period)
LEFT JOIN skywave USING (facility_id, scenario, period)
LEFT JOIN presunrise USING (facility_id, scenario, period)
LEFT JOIN alerts USING (facility_id, scenario, period)

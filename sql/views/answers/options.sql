WITH by_station AS (
    SELECT o.*, s.is_daytimer, u.facility_id IS NULL AS antenna_known, c.is_only_local_station,
        gains AND s.is_daytimer AS is_gaining_daytimer, period = 'night' AS at_night,
        case_name = main.leading_case() AS is_primary_case
    FROM main.option_stations AS o
    JOIN main.stations AS s USING (facility_id)
    LEFT JOIN main.unknown_arrays AS u USING (facility_id, period)
    LEFT JOIN main.daytimer_communities AS c USING (facility_id)
),
counts AS (
    SELECT period, option, case_name, is_primary_case,
        count(*) FILTER (gains) AS stations_gaining,
        count(*) FILTER (gains AND antenna_known) AS known_antennas_gaining,
        count(*) FILTER (gains AND allowed_w >= 2 * allowed_today_w) AS stations_doubling,
        median(allowed_w - allowed_today_w) FILTER (gains) AS median_gain_w,
        count(*) FILTER (is_gaining_daytimer) AS daytimers_gaining,
        median(allowed_w) FILTER (is_gaining_daytimer) AS median_daytimer_w,
        CASE WHEN at_night THEN count(*) FILTER (is_gaining_daytimer AND allowed_today_w < 1) END
            AS daytimers_from_under_1_w,
        CASE WHEN at_night THEN count(*) FILTER (is_gaining_daytimer AND allowed_w >= 50) END AS daytimers_to_50_w,
        CASE WHEN at_night THEN count(*) FILTER (is_gaining_daytimer AND allowed_w >= 250) END AS daytimers_to_250_w,
        CASE WHEN at_night AND is_primary_case THEN count(*) FILTER (is_gaining_daytimer AND reaches_community) END
            AS daytimers_reaching_community,
        CASE WHEN at_night AND main.is_whole_list() AND main.is_whole_fm_list()
            THEN count(*) FILTER (is_gaining_daytimer AND is_only_local_station) END AS first_local_night_services,
        CASE WHEN at_night AND is_primary_case AND main.is_whole_list() AND main.is_whole_fm_list()
            THEN count(*) FILTER (is_gaining_daytimer AND is_only_local_station AND reaches_community) END
            AS first_local_reaching_community,
        sum(skywave_listeners_today)::BIGINT AS skywave_listeners_today,
        sum(skywave_listeners_lost)::BIGINT AS skywave_listeners_lost,
        sum(skywave_listeners_lost * antenna_known::INT)::BIGINT AS known_antennas_skywave_lost,
        CASE WHEN at_night AND is_primary_case THEN count(*) FILTER (presunrise_months_cut > 0) END
            AS presunrise_stations_cut,
        CASE WHEN at_night AND is_primary_case THEN count(*) FILTER (presunrise_months_raised > 0) END
            AS presunrise_stations_raised
    FROM by_station
    GROUP BY period, option, case_name, at_night, is_primary_case
),
users AS (
    SELECT period, option, string_agg(scenario, ', ' ORDER BY scenario) AS used_by_scenarios
    FROM main.scenario_options
    GROUP BY period, option
)
SELECT period, option, case_name, is_primary_case, option_title, position, proposed_by,
    class_a_rule, rss_rollback, day_class_a_change, day_table_change,
    stations_gaining, known_antennas_gaining, stations_doubling, median_gain_w,
    daytimers_gaining, median_daytimer_w, daytimers_from_under_1_w, daytimers_to_50_w, daytimers_to_250_w,
    daytimers_reaching_community, first_local_night_services, first_local_reaching_community,
    people_gaining, people_losing, first_service_gained, second_service_gained, only_service_lost, become_underserved,
    lose_last_skywave, skywave_listeners_today, skywave_listeners_lost, known_antennas_skywave_lost,
    stations_monitoring_at_20_db, stations_monitoring_at_14_db, presunrise_stations_cut, presunrise_stations_raised,
    used_by_scenarios, case_description, caveat
FROM counts
JOIN main.rule_options USING (period, option)
JOIN (FROM main.option_totals WHERE level = 'nation') USING (period, option, case_name)
JOIN (SELECT case_name, description AS case_description FROM main.cases) USING (case_name)
LEFT JOIN users USING (period, option)

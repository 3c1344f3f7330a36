-- ¶12, ¶13, ¶15: under each option and in each case, how many stations would gain power, and how many listeners would they gain and lose?
-- A person counts as a listener, and a station as a monitor, once for each station that they receive.
-- A `single_tower_` column is the part of its total that belongs to directional stations modeled as a single tower.
WITH gains_without_rollback AS (
    SELECT facility_id, period, class_a_rule, case_name, gains AS gains_without_rollback
    FROM option_stations JOIN rule_options USING (period, option)
    WHERE NOT rss_rollback
),
by_station AS (
    SELECT o.*, s.is_daytimer, c.is_only_local_station, rss_rollback, gains_without_rollback,
        u.facility_id IS NOT NULL AS is_single_tower, gains AND s.is_daytimer AS is_gaining_daytimer,
        period = 'night' AS at_night, period = 'night' AND case_name = leading_case() AS is_primary_night
    FROM option_stations AS o
    JOIN rule_options USING (period, option)
    JOIN stations AS s USING (facility_id)
    LEFT JOIN unknown_arrays AS u USING (facility_id, period)
    LEFT JOIN daytimer_communities AS c USING (facility_id)
    LEFT JOIN gains_without_rollback USING (facility_id, period, class_a_rule, case_name)
)
SELECT period, option, case_name,
    count(*) AS stations,
    count(*) FILTER (is_single_tower) AS single_tower_stations,
    count(*) FILTER (people_lost IS NULL) AS stations_without_population,
    count(*) FILTER (gains) AS stations_gaining,
    count(*) FILTER (gains AND is_single_tower) AS single_tower_stations_gaining,
    count(*) FILTER (gains AND allowed_w >= 2 * allowed_today_w) AS stations_doubling,
    count(*) FILTER (gains AND allowed_w >= 2 * allowed_today_w AND is_single_tower) AS single_tower_stations_doubling,
    sum(if(gains, allowed_w - allowed_today_w, 0)) AS added_power_w,
    sum(if(gains AND is_single_tower, allowed_w - allowed_today_w, 0)) AS single_tower_added_power_w,
    count(*) FILTER (is_daytimer) AS daytimers,
    count(*) FILTER (is_gaining_daytimer) AS daytimers_gaining,
    count(*) FILTER (is_gaining_daytimer AND is_single_tower) AS single_tower_daytimers_gaining,
    if(rss_rollback, count(*) FILTER (is_gaining_daytimer AND NOT gains_without_rollback), NULL) AS daytimers_needing_rollback,
    if(at_night, count(*) FILTER (is_gaining_daytimer AND allowed_today_w < 1), NULL) AS daytimers_from_under_1_w,
    if(at_night, count(*) FILTER (is_gaining_daytimer AND allowed_w >= 50), NULL) AS daytimers_to_50_w,
    if(at_night, count(*) FILTER (is_gaining_daytimer AND allowed_w >= 250), NULL) AS daytimers_to_250_w,
    if(is_primary_night, count(*) FILTER (is_gaining_daytimer AND reaches_community), NULL) AS daytimers_reaching_community,
    if(is_primary_night, count(*) FILTER (is_gaining_daytimer AND reaches_community IS NULL), NULL)
        AS daytimers_with_community_unknown,
    if(at_night AND is_whole_list() AND is_whole_fm_list(), count(*) FILTER (is_gaining_daytimer AND is_only_local_station), NULL)
        AS first_local_night_services,
    if(is_primary_night AND is_whole_list() AND is_whole_fm_list(),
        count(*) FILTER (is_gaining_daytimer AND is_only_local_station AND reaches_community), NULL)
        AS first_local_reaching_community,
    sum(people_gained)::BIGINT AS listeners_gained,
    sum(people_gained * is_single_tower::INT)::BIGINT AS single_tower_listeners_gained,
    sum(people_lost)::BIGINT AS listeners_lost,
    sum(people_lost * is_single_tower::INT)::BIGINT AS single_tower_listeners_lost,
    listeners_gained - listeners_lost AS net_listeners,
    single_tower_listeners_gained - single_tower_listeners_lost AS single_tower_net_listeners,
    sum(by_station.skywave_listeners_lost)::BIGINT AS skywave_listeners_lost,
    sum(by_station.skywave_listeners_lost * is_single_tower::INT)::BIGINT AS single_tower_skywave_listeners_lost,
    sum(monitors_at_20_db)::BIGINT AS monitors_at_20_db,
    sum(monitors_at_14_db)::BIGINT AS monitors_at_14_db,
    sum((presunrise_months_cut > 0)::INT)::BIGINT AS presunrise_stations_cut,
    sum((presunrise_months_raised > 0)::INT)::BIGINT AS presunrise_stations_raised
FROM by_station
GROUP BY period, option, case_name, rss_rollback, at_night, is_primary_night
ORDER BY period <> 'night', period <> 'day', case_name <> leading_case(), case_name, option

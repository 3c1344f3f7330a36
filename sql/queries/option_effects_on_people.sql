-- ¶12, ¶13, ¶14: under each option and in each case, how many people would gain or lose service, and how many stations could monitor alerts?
-- Each person is counted once in a period. A first, second or only service counts AM primary and FM service, and not skywave.
SELECT period, option, case_name, population, people_gaining, people_losing,
    people_gaining - people_losing AS net_people, first_service_gained, second_service_gained, only_service_lost,
    lose_last_skywave,
    if(is_whole_band(), stations_monitoring_at_20_db, NULL) AS stations_monitoring_at_20_db,
    if(is_whole_band(), stations_monitoring_at_14_db, NULL) AS stations_monitoring_at_14_db, caveat
FROM option_totals
WHERE level = 'nation'
ORDER BY period <> 'night', period <> 'day', case_name <> leading_case(), case_name, option

-- ¶13, ¶17: how many people would gain or lose primary service at night, by day and in critical hours, counting each person once?
-- `lose_any_0_1` counts a Class A station's groundwave down to 0.1 mV/m, which today's rules protect by day.
SELECT scenario, period, gain_any_primary, lose_any_primary, lose_any_0_1, caveat, population
FROM service_totals
WHERE level = 'nation' AND scenario <> 'current'
ORDER BY list_position(['night', 'day', 'critical_hours'], period), scenario_position(scenario)

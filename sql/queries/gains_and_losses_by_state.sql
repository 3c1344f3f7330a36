-- ¶13, ¶17: in each state, how many people would gain or lose primary service at night, by day and in critical hours?
-- `lose_any_0_1` counts a Class A station's groundwave down to 0.1 mV/m, which today's rules protect by day.
SELECT scenario, period, state, population, gain_any_primary, lose_any_primary, lose_any_0_1, caveat
FROM service_totals
WHERE level = 'state' AND scenario <> 'current'
ORDER BY list_position(['night', 'day', 'critical_hours'], period), scenario_position(scenario), state

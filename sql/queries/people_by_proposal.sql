-- ¶13: under each proposal, how many people in the nation and in each state would gain or lose primary service?
-- Each person is counted once in a period. `state` is NULL for the nation. Only the night is calculated in more than one case.
SELECT scenario, period, case_name, state, population, people_gaining, people_losing, caveat
FROM option_totals JOIN scenario_options USING (period, option)
WHERE scenario <> 'current'
ORDER BY state NULLS FIRST, period <> 'night', period <> 'day', scenario, case_name <> leading_case(), case_name

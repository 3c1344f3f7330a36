-- ¶1, ¶4: in each case, how many daytimers could qualify for Class B with their present antennas?
-- §73.21(a)(2): Class B requires 250 W, or less if that produces an RMS of 107.5 mV/m at 1 km.
SELECT scenario, case_name, count(*) AS daytimers,
    count(*) FILTER (c.permitted_w >= coalesce(least_class_b_w, 250)) AS reach_class_b
FROM night_cases AS c JOIN night_power USING (facility_id, scenario) JOIN stations USING (facility_id)
WHERE is_daytimer
GROUP BY scenario, case_name
ORDER BY scenario_position(scenario), case_name <> leading_case(), case_name

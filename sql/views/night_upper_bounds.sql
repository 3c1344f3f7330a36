-- A sweep has no cases, so it has only its own bound. A case with no stored bound counts at its permitted power.
WITH by_case AS (
    SELECT facility_id, scenario, max(coalesce(permitted_high_w, permitted_w)) AS high_w
    FROM night_cases
    GROUP BY facility_id, scenario
)
SELECT p.facility_id, p.call_sign, p.scenario, greatest(p.permitted_high_w, c.high_w) AS upper_bound_w, p.caveat
FROM night_power AS p
LEFT JOIN by_case AS c USING (facility_id, scenario)

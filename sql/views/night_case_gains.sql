-- A proposal is compared with the rules in force within each case. Neither power falls below the licensed power.
WITH sides AS (
    SELECT
        p.* REPLACE (weaker_basis(p.basis, c.basis) AS basis, coalesce(p.caveat, c.caveat) AS caveat),
        greatest(coalesce(p.baseline_w, c.permitted_w), n.licensed_night_w) AS current_w,
        greatest(p.permitted_w, n.licensed_night_w) AS proposed_w
    FROM night_cases AS p
    JOIN night_power AS n USING (facility_id, scenario)
    JOIN night_cases AS c ON (c.facility_id, c.case_name, c.scenario) = (p.facility_id, p.case_name, 'current')
    WHERE p.scenario <> 'current'
)
SELECT
    p.facility_id, p.call_sign, p.scenario, p.case_name, s.is_daytimer, p.frequency_khz,
    current_w, proposed_w, proposed_w - current_w AS gain_w, proposed_w - current_w >= 1 AS gains, p.basis, p.caveat
FROM sides AS p
JOIN stations AS s USING (facility_id)

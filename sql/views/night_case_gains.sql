-- Within each case a proposal is held against the rules in force. A licence is never cut back.
WITH usable AS (
    SELECT c.*, greatest(c.permitted_w, n.licensed_night_w) AS usable_w
    FROM night_cases AS c
    JOIN night_power AS n USING (facility_id, scenario)
)
SELECT
    p.facility_id, p.call_sign, p.scenario, p.case_name, s.is_daytimer, p.frequency_khz,
    c.usable_w AS current_w, p.usable_w AS proposed_w, p.usable_w - c.usable_w AS gain_w,
    p.usable_w - c.usable_w >= 1 AS gains, weaker_basis(p.basis, c.basis) AS basis,
    coalesce(p.caveat, c.caveat) AS caveat
FROM usable AS p
JOIN usable AS c ON (c.facility_id, c.case_name, c.scenario) = (p.facility_id, p.case_name, 'current')
JOIN stations AS s ON s.facility_id = p.facility_id
WHERE p.scenario <> 'current'

-- A licence is never cut back, so each side is the higher of the limit and the licence.
WITH usable AS (
    SELECT *, greatest(permitted_w, coalesce(licensed_night_w, 0)) AS usable_w FROM night_power
),
by_case AS (
    SELECT c.facility_id, c.scenario, c.case_name, greatest(c.permitted_w, n.licensed_night_w) AS usable_w
    FROM night_cases AS c
    JOIN night_power AS n USING (facility_id, scenario)
),
-- Within each case a proposal is held against the rules in force. Of cases that tie, `base` is named.
spread AS (
    SELECT
        p.facility_id, p.scenario, min(p.usable_w) AS lowest_w, max(p.usable_w) AS highest_w,
        bool_and(p.usable_w - c.usable_w >= 1) AS gains_in_every_case,
        bool_or(p.usable_w - c.usable_w >= 1) AS gains_in_some_case,
        first(p.case_name ORDER BY p.usable_w, p.case_name <> 'base', p.case_name) AS lowest_case,
        first(p.case_name ORDER BY p.usable_w DESC, p.case_name <> 'base', p.case_name) AS highest_case
    FROM by_case AS p
    JOIN by_case AS c ON (c.facility_id, c.case_name, c.scenario) = (p.facility_id, p.case_name, 'current')
    GROUP BY p.facility_id, p.scenario
)
SELECT
    p.facility_id, p.call_sign, p.scenario, s.is_daytimer,
    c.usable_w AS current_w,
    p.usable_w AS proposed_w,
    p.usable_w - c.usable_w AS gain_w,
    weaker_basis(p.basis, c.basis) AS basis,
    p.usable_w - c.usable_w >= 1 AS gains,
    CASE
        WHEN p.usable_w < 1 THEN 'under 1 W'
        WHEN p.usable_w < 10 THEN '1-10 W'
        WHEN p.usable_w < 100 THEN '10-100 W'
        WHEN p.usable_w < 250 THEN '100-250 W'
        ELSE '250 W up'
    END AS power_band,
    greatest(p.permitted_high_w, p.usable_w) AS proposed_high_w,
    p.licensed_night_w, p.binding_call_sign, p.binding_rule, p.frequency_khz, p.channel_type,
    s.station_class, s.city, s.state,
    coalesce(p.caveat, c.caveat) AS caveat,
    r.lowest_w, r.highest_w, r.gains_in_every_case, r.gains_in_some_case, r.lowest_case, r.highest_case
FROM usable AS p
JOIN usable AS c ON c.facility_id = p.facility_id AND c.scenario = 'current'
JOIN stations AS s ON s.facility_id = p.facility_id
LEFT JOIN spread AS r ON r.facility_id = p.facility_id AND r.scenario = p.scenario
WHERE p.scenario <> 'current'

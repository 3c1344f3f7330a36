-- A license remains in force, so each power is the higher of the calculated limit and the licensed power.
WITH sides AS (
    SELECT
        p.* REPLACE (weaker_basis(p.basis, c.basis) AS basis, coalesce(p.caveat, c.caveat) AS caveat),
        greatest(coalesce(p.baseline_w, c.permitted_w), p.licensed_night_w) AS current_w,
        greatest(p.permitted_w, p.licensed_night_w) AS usable_w
    FROM night_power AS p
    JOIN night_power AS c ON c.facility_id = p.facility_id AND c.scenario = 'current'
    WHERE p.scenario <> 'current'
),
-- If cases tie, the primary case is named.
spread AS (
    SELECT
        facility_id, scenario, min(proposed_w) AS lowest_w, max(proposed_w) AS highest_w,
        bool_and(gains) AS gains_in_every_case, bool_or(gains) AS gains_in_some_case,
        first(case_name ORDER BY proposed_w, case_name <> leading_case(), case_name) AS lowest_case,
        first(case_name ORDER BY proposed_w DESC, case_name <> leading_case(), case_name) AS highest_case
    FROM night_case_gains
    GROUP BY facility_id, scenario
)
SELECT
    p.facility_id, p.call_sign, p.scenario, s.is_daytimer,
    p.current_w,
    p.usable_w AS proposed_w,
    p.usable_w - p.current_w AS gain_w,
    p.basis,
    p.usable_w - p.current_w >= 1 AS gains,
    CASE
        WHEN p.usable_w < 1 THEN 'under 1 W'
        WHEN p.usable_w < 10 THEN '1-10 W'
        WHEN p.usable_w < 100 THEN '10-100 W'
        WHEN p.usable_w < 250 THEN '100-250 W'
        ELSE '250 W up'
    END AS power_band,
    greatest(b.upper_bound_w, p.usable_w) AS proposed_high_w,
    p.licensed_night_w, p.binding_call_sign, p.binding_rule, p.frequency_khz, p.channel_type,
    s.station_class, s.city, s.state,
    p.caveat,
    r.lowest_w, r.highest_w, r.gains_in_every_case, r.gains_in_some_case, r.lowest_case, r.highest_case,
    p.binding_facility_id
FROM sides AS p
JOIN stations AS s ON s.facility_id = p.facility_id
JOIN night_upper_bounds AS b ON b.facility_id = p.facility_id AND b.scenario = p.scenario
LEFT JOIN spread AS r ON r.facility_id = p.facility_id AND r.scenario = p.scenario

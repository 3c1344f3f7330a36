-- A licence is never cut back, so each side is the higher of the limit and the licence.
WITH usable AS (
    SELECT *, greatest(permitted_w, coalesce(licensed_night_w, 0)) AS usable_w FROM night_power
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
    coalesce(p.caveat, c.caveat) AS caveat
FROM usable AS p
JOIN usable AS c ON c.facility_id = p.facility_id AND c.scenario = 'current'
JOIN stations AS s ON s.facility_id = p.facility_id
WHERE p.scenario <> 'current'

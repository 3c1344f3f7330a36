-- ¶13: by the rules' all-or-nothing test, how many listeners would lose a Class A station's skywave service?
-- A person counts once for each station. `antenna_known` is false for a directional station that is modeled as a single tower.
SELECT scenario, facility_id, i.call_sign, u.facility_id IS NULL AS antenna_known, population_before AS listeners_today,
    population_before - population_after AS listeners_lost
FROM class_a_impact AS i LEFT JOIN unknown_arrays AS u USING (facility_id, period)
WHERE service = 'secondary' AND period = 'night' AND exclusion_pct = 50
ORDER BY scenario, listeners_lost DESC, facility_id

-- ¶1, ¶4: which daytime-only stations would gain nighttime power, and how much could they use?
-- The list is for the primary case. `lowest_w` and `highest_w` show the range over all cases.
SELECT scenario, call_sign, frequency_khz, city, state, current_w, proposed_w, binding_call_sign, basis, caveat,
    lowest_w, highest_w, gains_in_every_case,
    facility_id IN (SELECT facility_id FROM unknown_arrays WHERE period = 'night') AS as_one_tower,
    facility_id, binding_facility_id
FROM night_gains
WHERE is_daytimer AND gains
ORDER BY scenario, proposed_w DESC, call_sign

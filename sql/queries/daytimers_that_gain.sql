-- ¶1, ¶4: which daytime-only stations could stay on at night, and with what power?
SELECT scenario, call_sign, frequency_khz, city, state, current_w, proposed_w, binding_call_sign, basis, caveat
FROM night_gains
WHERE is_daytimer AND gains
ORDER BY scenario, proposed_w DESC, call_sign

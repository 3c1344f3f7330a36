-- ¶13, ¶17: which assumptions and caveats apply to the power gains and to the Class A stations' losses?
SELECT 'power_gains' AS results, basis, caveat FROM power_gains WHERE gains
UNION SELECT 'gain_by_change', basis, caveat FROM gain_by_change WHERE class_a_gain_w IS NOT NULL
UNION SELECT 'class_a_impact', basis, caveat FROM class_a_impact
ORDER BY ALL

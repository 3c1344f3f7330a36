WITH evidence AS (
    SELECT facility_id, upper(old_value) AS former_call_sign, 'history' AS known_from
    FROM change_history JOIN runs USING (run_id)
    -- A restored run replaces values that were a mistake.
    WHERE item = 'call_sign' AND old_value IS NOT NULL AND restored_run_id IS NULL
    UNION ALL
    SELECT facility_id, former_call_sign, 'cdbs' FROM fcc_call_signs
    UNION ALL
    -- Note 7 of the notice: Greenville, South Carolina, on 660 kHz. Its other stations have kept their call signs.
    VALUES (4678, 'WLFJ', 'notice')
)
SELECT facility_id, call_sign, former_call_sign, min(known_from) AS known_from
FROM evidence JOIN stations USING (facility_id)
WHERE country = 'US' AND former_call_sign <> upper(call_sign)
GROUP BY ALL

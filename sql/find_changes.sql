-- Finds what changed since the previous run, whose tables are registered as previous_*.
-- Results are compared only for the scenarios and frequencies that both runs studied.
WITH both_operations AS (
    SELECT 'new' AS side, o.*, licensee FROM operations AS o JOIN stations USING (facility_id)
    UNION ALL BY NAME
    SELECT 'old' AS side, o.*, licensee FROM previous_operations AS o JOIN previous_stations USING (facility_id)
),
both_results AS (
    SELECT 'new' AS side, * FROM night_power UNION ALL BY NAME SELECT 'old' AS side, * FROM previous_night_power
),
licenses AS (
    UNPIVOT (
        SELECT
            side, facility_id, call_sign AS known_as, period, call_sign, licensee, station_class,
            frequency_khz::VARCHAR AS frequency_khz, power_w::VARCHAR AS power_w,
            directional::VARCHAR AS directional, printf('%.4f, %.4f', latitude, longitude) AS site
        FROM both_operations
    ) ON call_sign, licensee, station_class, frequency_khz, power_w, directional, site INTO NAME item VALUE value
),
results AS (
    UNPIVOT (
        SELECT
            side, facility_id, call_sign AS known_as, scenario, round(permitted_w, 2)::VARCHAR AS permitted_w,
            binding_call_sign, basis
        FROM both_results
        WHERE scenario IN (SELECT scenario FROM both_results GROUP BY 1 HAVING count(DISTINCT side) = 2)
            AND frequency_khz IN (SELECT frequency_khz FROM both_results GROUP BY 1 HAVING count(DISTINCT side) = 2)
    ) ON permitted_w, binding_call_sign, basis INTO NAME item VALUE value
),
facts AS (
    SELECT 'licence' AS subject, * FROM licenses
    UNION ALL BY NAME
    SELECT 'answer' AS subject, 'night' AS period, * FROM results
)
SELECT
    (SELECT max(run_id) FROM runs) AS run_id,
    facility_id, arg_min(known_as, side) AS call_sign, subject, period, scenario, item,
    max(value) FILTER (side = 'old') AS old_value,
    max(value) FILTER (side = 'new') AS new_value
FROM facts
GROUP BY facility_id, subject, period, scenario, item
HAVING old_value IS DISTINCT FROM new_value
ORDER BY facility_id, subject DESC, period, scenario, item

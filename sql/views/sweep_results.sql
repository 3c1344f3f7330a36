WITH scored AS (
    SELECT
        s.sweep, s.scenario, s.description,
        (SELECT count(*) FROM night_gains AS g WHERE g.scenario = s.scenario AND g.gains) AS gainers,
        n.gain_any_primary, n.lose_any_primary, n.lose_any_secondary, n.caveat,
        coalesce(s.case_name, 'base') AS case_name
    FROM scenarios AS s
    JOIN net_service AS n ON n.scenario = s.scenario AND n.level = 'nation'
)
SELECT
    * EXCLUDE (caveat, case_name),
    NOT EXISTS (
        FROM scored AS other
        WHERE other.sweep IS NOT DISTINCT FROM own.sweep
            AND other.gain_any_primary >= own.gain_any_primary AND other.lose_any_primary <= own.lose_any_primary
            AND (other.gain_any_primary, other.lose_any_primary) <> (own.gain_any_primary, own.lose_any_primary)
    ) AS is_unbeaten,
    caveat, case_name
FROM scored AS own
ORDER BY sweep NULLS FIRST, scenario

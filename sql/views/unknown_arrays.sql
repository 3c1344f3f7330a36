-- A station with no night or critical-hours operation is studied in that period with its day antenna.
WITH used AS (
    SELECT o.facility_id, o.call_sign, p.period, o.period AS licensed_period, o.directional
    FROM operations AS o
    JOIN (VALUES ('day'), ('night'), ('critical_hours')) AS p(period) ON o.period IN (p.period, 'day')
    WHERE o.country = 'US'
    QUALIFY row_number() OVER (PARTITION BY o.facility_id, p.period ORDER BY o.period <> p.period) = 1
)
SELECT u.facility_id, u.call_sign, u.period
FROM used AS u
ANTI JOIN antennas AS a
    ON a.facility_id = u.facility_id AND a.period IN (u.licensed_period, u.period) AND a.antenna_status <> 'flagged'
WHERE u.directional

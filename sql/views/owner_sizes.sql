-- Licensees are told apart by name, so a group that holds each station in its own company looks small.
WITH owned AS (
    SELECT facility_id, call_sign,
        CASE WHEN owner_key(licensee) IS NOT NULL THEN count(*) OVER (PARTITION BY owner_key(licensee)) END AS held
    FROM stations WHERE country = 'US'
)
SELECT facility_id, call_sign,
    CASE WHEN held = 1 THEN '1' WHEN held <= 5 THEN '2-5' WHEN held <= 20 THEN '6-20' WHEN held > 20 THEN 'over 20'
        ELSE 'unknown' END AS stations_held
FROM owned

-- Licensees are identified by name, so a group that holds each station in its own company looks small.
WITH owned AS (
    SELECT facility_id, call_sign,
        CASE WHEN owner_key(licensee) IS NOT NULL THEN count(*) OVER (PARTITION BY owner_key(licensee)) END AS owned_count,
        min(licensee) OVER (PARTITION BY owner_key(licensee)) AS owner
    FROM stations WHERE country = 'US'
)
SELECT facility_id, call_sign,
    CASE WHEN owned_count = 1 THEN '1' WHEN owned_count <= 5 THEN '2-5'
        WHEN owned_count <= 20 THEN '6-20' WHEN owned_count > 20 THEN 'over 20' ELSE 'unknown' END AS stations_held,
    owner
FROM owned

WITH daytimers AS (FROM stations WHERE is_daytimer),
full_time AS (
    SELECT facility_id AS other_id, call_sign, state, unnest(community_keys(city)) AS community
    FROM stations WHERE country = 'US' AND NOT is_daytimer
    UNION ALL SELECT facility_id, call_sign, state, unnest(community_keys(city)) FROM fm_stations WHERE fm_service = 'FM'
),
neighbors AS (
    SELECT facility_id, string_agg(call_sign, ', ' ORDER BY call_sign, other_id) AS other_local_stations,
        string_agg(other_id, ', ' ORDER BY call_sign, other_id) AS other_local_facility_ids
    FROM (
        SELECT DISTINCT facility_id, other_id, call_sign
        FROM (SELECT facility_id, state, unnest(community_keys(city)) AS community FROM daytimers)
        JOIN full_time USING (state, community)
    )
    GROUP BY facility_id
),
translators AS (FROM fm_stations WHERE fm_service = 'FX'),
candidates AS (
    SELECT d.facility_id, t.facility_id AS translator_id, 'listed' AS translator_basis
    FROM daytimers AS d JOIN translators AS t ON t.primary_facility_id = d.facility_id
    UNION ALL
    SELECT d.facility_id, t.facility_id, 'likely'
    FROM daytimers AS d JOIN translators AS t ON owner_key(t.licensee) = owner_key(d.licensee)
    WHERE t.primary_facility_id IS NULL AND great_circle_km(d.latitude, d.longitude, t.latitude, t.longitude) <= 40
),
chosen AS (
    SELECT d.facility_id, t.facility_id AS translator_facility_id, t.call_sign AS translator_call_sign,
        t.frequency_mhz AS translator_frequency_mhz, translator_basis,
        great_circle_km(d.latitude, d.longitude, t.latitude, t.longitude) AS translator_distance_km
    FROM candidates AS c
    JOIN daytimers AS d ON d.facility_id = c.facility_id
    JOIN translators AS t ON t.facility_id = c.translator_id
    QUALIFY row_number() OVER (
        PARTITION BY d.facility_id ORDER BY translator_basis = 'likely', translator_distance_km, t.facility_id
    ) = 1
),
-- Finding no other station, or no translator, means nothing unless the lists are complete.
lists AS (
    SELECT EXISTS (FROM fm_stations) AS has_fm, is_whole_list() AND is_whole_fm_list() AS has_all_stations,
        is_whole_fm_list() AND (SELECT count(*) FROM translators) >= 5000 AS has_all_translators
)
SELECT facility_id, call_sign, city, state,
    CASE WHEN has_fm AND other_local_stations IS NOT NULL THEN false
        WHEN has_all_stations AND city IS NOT NULL AND state IS NOT NULL THEN true END AS is_only_local_station,
    other_local_stations, other_local_facility_ids,
    CASE WHEN translator_basis IS NOT NULL THEN true
        WHEN has_all_translators AND licensee IS NOT NULL THEN false END AS has_translator,
    translator_facility_id, translator_call_sign, translator_frequency_mhz, translator_distance_km, translator_basis
FROM daytimers CROSS JOIN lists
LEFT JOIN neighbors USING (facility_id)
LEFT JOIN chosen USING (facility_id)

-- The schema `answers` may use a macro only if it names its tables and other macros with `main.`, as DuckDB 1.5 requires.

-- Returns whichever of two `basis` values assumes more.
CREATE OR REPLACE MACRO weaker_basis(a, b) AS CASE
    WHEN 'fitted_curves' IN (a, b) THEN 'fitted_curves'
    WHEN 'assumed_pattern' IN (a, b) THEN 'assumed_pattern'
    WHEN 'assumed_height' IN (a, b) THEN 'assumed_height'
    ELSE 'licensed'
END;

-- Returns the caveats of two `caveat` cells as one cell, with each caveat once.
CREATE OR REPLACE MACRO merged_caveats(a, b) AS CASE
    WHEN nullif(b, '') IS NULL OR a = b THEN a
    ELSE list_aggregate(list_sort(list_distinct(string_split(concat_ws('; ', a, b), '; '))), 'string_agg', '; ')
END;

-- True if the sources list every US station, by the same test as ingest/completeness.py.
CREATE OR REPLACE MACRO is_whole_list() AS (
    SELECT count(*) >= 3000 AND count(*) FILTER (station_class = 'A') >= 70
        AND count(DISTINCT frequency_khz) FILTER (frequency_khz IN range(540, 1701, 10) AND frequency_khz <> 1610) = 116
    FROM main.stations WHERE country = 'US'
);

-- True if every US station was studied. Otherwise it is unknown who gains a first service or loses an only one.
CREATE OR REPLACE MACRO is_whole_band() AS
    main.is_whole_list() AND (SELECT frequencies IS NULL FROM main.runs ORDER BY run_id DESC LIMIT 1);
CREATE OR REPLACE MACRO not_whole_band() AS 'not known, since only some of the US stations were studied';

-- True if the sources list the nation's FM stations, by the same test as ingest/fm_completeness.py.
CREATE OR REPLACE MACRO is_whole_fm_list() AS (
    SELECT count(*) >= 10000 AND count(DISTINCT round(frequency_mhz, 1)) FILTER (frequency_mhz > 88) >= 100
        AND count(DISTINCT state) FILTER (state NOT IN ('DC', 'PR', 'VI', 'GU', 'AS', 'MP')) >= 50
        AND count(*) FILTER (state = 'PR') > 0
    FROM main.fm_stations WHERE fm_service = 'FM'
);

-- Returns why people's AM and FM services were not counted together, or NULL if they were.
CREATE OR REPLACE MACRO why_fm_is_not_counted() AS CASE
    WHEN NOT EXISTS (FROM main.fm_stations) THEN 'FM was not counted, because the sources have no FM list'
    WHEN NOT is_whole_fm_list() THEN 'FM was not counted, because the FM list does not cover the whole country'
    WHEN NOT EXISTS (FROM main.block_groups) THEN 'FM was not counted, because the sources have no Census block groups'
    WHEN NOT is_whole_band() THEN 'FM was not counted, because only some of the US AM stations were studied'
END;

-- Returns a scenario's sort position: `current` first, then the notice's order, then the rest by name.
CREATE OR REPLACE MACRO scenario_position(name) AS
    (SELECT position FROM (SELECT scenario AS shown, position FROM main.scenarios) WHERE shown = name);

-- Returns the name of the primary case. Every result without a `case_name` is calculated in that case.
CREATE OR REPLACE MACRO leading_case() AS
    (SELECT coalesce(arg_max_null(leading_case, run_id), 'base') FROM main.runs);

-- Returns the great-circle distance, at 111.18 km per degree as in §73.190.
CREATE OR REPLACE MACRO great_circle_km(lat1, lon1, lat2, lon2) AS 111.18 * degrees(2 * asin(sqrt(
    sin(radians(lat2 - lat1) / 2) ** 2 + cos(radians(lat1)) * cos(radians(lat2)) * sin(radians(lon2 - lon1) / 2) ** 2
)));

-- Returns a licensee's name in capitals, without accents or punctuation: "A & B, L.L.C." becomes "A AND B LLC".
CREATE OR REPLACE MACRO owner_words(name) AS nullif(trim(regexp_replace(
    regexp_replace(replace(upper(strip_accents(name)), '&', ' AND '), '[.''’]', '', 'g'), '[^\pL\pN]+', ' ', 'g'
)), '');

-- Two licensees are the same owner if their names have the same key. The key ignores spaces.
CREATE OR REPLACE MACRO owner_key(name) AS replace(owner_words(name), ' ', '');

-- Returns a community's name in a form that can be compared. A hyphenated community gives one name for each part.
CREATE OR REPLACE MACRO community_keys(name) AS list_filter(string_split_regex(regexp_replace(
    regexp_replace(regexp_replace(regexp_replace(upper(strip_accents(name)), '\bSAINT(E?)\b', 'ST\1', 'g'),
        '\bFORT\b', 'FT', 'g'), '\bMOUNT\b', 'MT', 'g'), '[^A-Z/-]', '', 'g'
), '[/-]'), lambda part: part <> '');

-- Returns every station of each owner whose name, in any of its spellings, contains the typed text.
CREATE OR REPLACE MACRO facilities_of_licensee(typed) AS TABLE
    SELECT facility_id FROM main.stations WHERE owner_key(licensee) IN (
        SELECT owner_key(licensee) FROM main.stations
        WHERE contains(owner_words(licensee), owner_words(typed)) OR owner_key(licensee) = owner_key(typed)
    );

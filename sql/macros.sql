-- Of two bases, the one that assumes more.
CREATE OR REPLACE MACRO weaker_basis(a, b) AS CASE
    WHEN 'fitted_curves' IN (a, b) THEN 'fitted_curves'
    WHEN 'assumed_pattern' IN (a, b) THEN 'assumed_pattern'
    WHEN 'assumed_height' IN (a, b) THEN 'assumed_height'
    ELSE 'licensed'
END;

-- Whether the sources hold every US station, as ingest/completeness.py judges it.
CREATE OR REPLACE MACRO is_whole_list() AS (
    SELECT count(*) >= 3000 AND count(*) FILTER (station_class = 'A') >= 70
        AND count(DISTINCT frequency_khz) FILTER (frequency_khz IN range(540, 1701, 10) AND frequency_khz <> 1610) = 116
    FROM main.stations WHERE country = 'US'
);

-- Whether all were studied. If not, nobody's first, only or last service is known, whatever an earlier release stored.
CREATE OR REPLACE MACRO is_whole_band() AS
    is_whole_list() AND (SELECT frequencies IS NULL FROM main.runs ORDER BY run_id DESC LIMIT 1);
CREATE OR REPLACE MACRO not_whole_band() AS 'not known, since only some of the US stations were studied';

-- For ORDER BY: `current` first, then the notice's order, then the rest by name.
CREATE OR REPLACE MACRO scenario_position(name) AS
    (SELECT position FROM (SELECT scenario AS shown, position FROM main.scenarios) WHERE shown = name);

-- Of two bases, the one that assumes more.
CREATE OR REPLACE MACRO weaker_basis(a, b) AS CASE
    WHEN 'fitted_curves' IN (a, b) THEN 'fitted_curves'
    WHEN 'assumed_pattern' IN (a, b) THEN 'assumed_pattern'
    WHEN 'assumed_height' IN (a, b) THEN 'assumed_height'
    ELSE 'licensed'
END;

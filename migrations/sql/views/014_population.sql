CREATE VIEW population_jobs AS
SELECT
    job,
    CAST(json_extract(parameters, '$.d') AS BIGINT) AS d,
    CAST(json_extract(parameters, '$.p') AS BIGINT) AS p,
    CAST(json_extract(parameters, '$.rule') AS TEXT) AS rule,
    CAST(COALESCE(json_extract(summary, '$.lambda'), json_extract(parameters, '$.lambda')) AS DOUBLE PRECISION) AS lambda,
    CAST(COALESCE(json_extract(summary, '$.r'), json_extract(parameters, '$.r')) AS DOUBLE PRECISION) AS r,
    CAST(json_extract(parameters, '$.method') AS TEXT) AS method,
    CAST(json_extract(parameters, '$.members') AS BIGINT) AS members,
    CAST(json_extract(parameters, '$.sweeps') AS BIGINT) AS sweeps,
    CAST(json_extract(parameters, '$.seed') AS BIGINT) AS seed,
    CAST(json_extract(summary, '$.m') AS DOUBLE PRECISION) AS m,
    CAST(json_extract(summary, '$.m_err') AS DOUBLE PRECISION) AS m_err,
    CAST(json_extract(summary, '$.entropy') AS DOUBLE PRECISION) AS entropy,
    CAST(json_extract(summary, '$.entropy_err') AS DOUBLE PRECISION) AS entropy_err,
    CAST(json_extract(summary, '$.complexity') AS DOUBLE PRECISION) AS complexity,
    CAST(json_extract(summary, '$.complexity_err') AS DOUBLE PRECISION) AS complexity_err,
    CAST(json_extract(summary, '$.trivial') AS BOOLEAN) AS trivial,
    CAST(json_extract(summary, '$.frozen') AS DOUBLE PRECISION) AS frozen,
    CAST(json_extract(summary, '$.overlap') AS DOUBLE PRECISION) AS overlap,
    CAST(json_extract(summary, '$.note') AS TEXT) AS note,
    seconds
FROM finished_jobs
WHERE kind = 'population';

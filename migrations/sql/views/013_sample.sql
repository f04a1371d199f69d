CREATE VIEW sample_jobs AS
SELECT
    job,
    CAST(json_extract(parameters, '$.d') AS BIGINT) AS d,
    CAST(json_extract(parameters, '$.p') AS BIGINT) AS p,
    CAST(json_extract(parameters, '$.rule') AS TEXT) AS rule,
    CAST(json_extract(summary, '$.m') AS DOUBLE PRECISION) AS m,
    CAST(json_extract(summary, '$.entropy') AS DOUBLE PRECISION) AS entropy,
    CAST(json_extract(summary, '$.note') AS TEXT) AS note,
    seconds
FROM finished_jobs
WHERE kind = 'sample';

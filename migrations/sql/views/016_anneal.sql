CREATE VIEW anneal_jobs AS
SELECT
    job,
    graph,
    graph_hash,
    CAST(json_extract(parameters, '$.d') AS BIGINT) AS d,
    CAST(json_extract(parameters, '$.p') AS BIGINT) AS p,
    n,
    edges,
    CAST(json_extract(parameters, '$.seed') AS BIGINT) AS seed,
    CAST(json_extract(parameters, '$.rule') AS TEXT) AS rule,
    CAST(json_extract(parameters, '$.a_start') AS DOUBLE PRECISION) AS a_start,
    CAST(json_extract(parameters, '$.a_end') AS DOUBLE PRECISION) AS a_end,
    CAST(json_extract(parameters, '$.b_start') AS DOUBLE PRECISION) AS b_start,
    CAST(json_extract(parameters, '$.b_end') AS DOUBLE PRECISION) AS b_end,
    CAST(json_extract(parameters, '$.alpha') AS DOUBLE PRECISION) AS alpha,
    CAST(json_extract(parameters, '$.steps') AS BIGINT) AS steps,
    CAST(json_extract(parameters, '$.mend') AS BOOLEAN) AS mend,
    CAST(json_extract(summary, '$.m') AS DOUBLE PRECISION) AS m,
    CAST(json_extract(summary, '$.positives') AS BIGINT) AS positives,
    CAST(json_extract(summary, '$.iterations') AS BIGINT) AS iterations,
    CAST(json_extract(summary, '$.mended') AS BIGINT) AS mended,
    seconds
FROM finished_jobs
WHERE kind = 'anneal';

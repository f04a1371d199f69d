CREATE VIEW search_jobs AS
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
    CAST(json_extract(parameters, '$.effort') AS DOUBLE PRECISION) AS effort,
    CAST(json_extract(summary, '$.m') AS DOUBLE PRECISION) AS m,
    CAST(json_extract(summary, '$.positives') AS BIGINT) AS positives,
    CAST(json_extract(summary, '$.iterations') AS BIGINT) AS iterations,
    CAST(json_extract(summary, '$.lower_bound') AS BIGINT) AS lower_bound,
    CAST(json_extract(summary, '$.found_by') AS TEXT) AS found_by,
    seconds
FROM finished_jobs
WHERE kind = 'search';

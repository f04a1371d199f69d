CREATE VIEW hpr_jobs AS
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
    CAST(json_extract(parameters, '$.lambda') AS DOUBLE PRECISION) AS lambda,
    CAST(json_extract(parameters, '$.damping') AS DOUBLE PRECISION) AS damping,
    CAST(json_extract(parameters, '$.pi') AS DOUBLE PRECISION) AS pi,
    CAST(json_extract(parameters, '$.gamma') AS DOUBLE PRECISION) AS gamma,
    CAST(json_extract(parameters, '$.iterations') AS BIGINT) AS iterations_asked,
    CAST(json_extract(parameters, '$.stop_at_first') AS BOOLEAN) AS stop_at_first,
    CAST(json_extract(parameters, '$.mend') AS BOOLEAN) AS mend,
    CAST(json_extract(summary, '$.m') AS DOUBLE PRECISION) AS m,
    CAST(json_extract(summary, '$.positives') AS BIGINT) AS positives,
    CAST(json_extract(summary, '$.iterations') AS BIGINT) AS iterations,
    CAST(json_extract(summary, '$.found_at') AS BIGINT) AS found_at,
    CAST(json_extract(summary, '$.mended') AS BIGINT) AS mended,
    seconds
FROM finished_jobs
WHERE kind = 'hpr';

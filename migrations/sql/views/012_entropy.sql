CREATE VIEW entropy_jobs AS
SELECT
    job,
    graph,
    graph_hash,
    CAST(json_extract(parameters, '$.d') AS BIGINT) AS d,
    CAST(json_extract(parameters, '$.p') AS BIGINT) AS p,
    CAST(json_extract(parameters, '$.c') AS BIGINT) AS c,
    CAST(json_extract(parameters, '$.attractor') AS TEXT) AS attractor,
    CAST(json_extract(parameters, '$.rule') AS TEXT) AS rule,
    CAST(json_extract(parameters, '$.lambda') AS DOUBLE PRECISION) AS lambda,
    CAST(json_extract(summary, '$.m') AS DOUBLE PRECISION) AS m,
    CAST(json_extract(summary, '$.entropy') AS DOUBLE PRECISION) AS entropy,
    CAST(json_extract(summary, '$.free_entropy') AS DOUBLE PRECISION) AS free_entropy,
    CAST(json_extract(summary, '$.m_attractor') AS DOUBLE PRECISION) AS m_attractor,
    CAST(json_extract(summary, '$.energy') AS DOUBLE PRECISION) AS energy,
    CAST(json_extract(summary, '$.flipping') AS DOUBLE PRECISION) AS flipping,
    CAST(json_extract(summary, '$.note') AS TEXT) AS note,
    seconds
FROM finished_jobs
WHERE kind = 'entropy';

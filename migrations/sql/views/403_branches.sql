CREATE OR REPLACE VIEW rs_jobs AS
SELECT
    job, d, p, rule,
    CAST(json_extract(summary, '$.lambda') AS DOUBLE PRECISION) AS lambda,
    m, note, seconds,
    version, hold,
    degrees, CAST(json_extract(summary, '$.m_err') AS DOUBLE PRECISION) AS m_err,
    states,
    CAST(json_extract(summary, '$.stability') AS DOUBLE PRECISION) AS stability
FROM finished_jobs
WHERE kind = 'rs';

CREATE OR REPLACE VIEW entropy_jobs AS
SELECT
    job, graph, graph_hash, d, p,
    CAST(json_extract(parameters, '$.c') AS BIGINT) AS c,
    CAST(json_extract(parameters, '$.attractor') AS TEXT) AS attractor,
    rule,
    CAST(COALESCE(json_extract(parameters, '$.lambda'), json_extract(summary, '$.lambda')) AS DOUBLE PRECISION) AS lambda,
    m,
    CAST(json_extract(summary, '$.entropy') AS DOUBLE PRECISION) AS entropy,
    CAST(json_extract(summary, '$.free_entropy') AS DOUBLE PRECISION) AS free_entropy,
    CAST(json_extract(summary, '$.m_attractor') AS DOUBLE PRECISION) AS m_attractor,
    CAST(json_extract(summary, '$.energy') AS DOUBLE PRECISION) AS energy,
    CAST(json_extract(summary, '$.flipping') AS DOUBLE PRECISION) AS flipping,
    note, seconds,
    version, hold, nodes, cost,
    degrees, CAST(json_extract(summary, '$.m_err') AS DOUBLE PRECISION) AS m_err,
    states,
    CAST(json_extract(parameters, '$.magnetisation') AS DOUBLE PRECISION) AS magnetisation,
    CAST(json_extract(summary, '$.stability') AS DOUBLE PRECISION) AS stability,
    CAST(json_extract(summary, '$.susceptibility') AS DOUBLE PRECISION) AS susceptibility
FROM finished_jobs
WHERE kind = 'entropy';

CREATE VIEW simulate_jobs AS
SELECT
    job, graph, graph_hash, d, degrees, p, n, edges, seed, rule, hold, nodes, directed, weights,
    CAST(json_extract(parameters, '$.activity') AS DOUBLE PRECISION) AS activity,
    CAST(json_extract(parameters, '$.noise') AS DOUBLE PRECISION) AS noise,
    CAST(json_extract(parameters, '$.magnetisation') AS DOUBLE PRECISION) AS magnetisation,
    (SELECT name FROM graphs WHERE hash = json_extract(parameters, '$.set')) AS "set",
    CAST(json_extract(parameters, '$.set') AS TEXT) AS start_hash,
    m,
    CAST(json_extract(summary, '$.m_end') AS DOUBLE PRECISION) AS m_end,
    CAST(json_extract(summary, '$.consensus') AS BOOLEAN) AS consensus,
    CAST(json_extract(summary, '$.steps') AS BIGINT) AS steps,
    CAST(json_extract(summary, '$.period') AS BIGINT) AS period,
    note, seconds, version
FROM finished_jobs
WHERE kind = 'simulate';

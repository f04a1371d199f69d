-- What each kind's view selects from: the newest result for each point, with the columns that kinds share.
CREATE OR REPLACE VIEW finished_jobs AS
SELECT
    jobs.id AS job,
    jobs.kind,
    graphs.name AS graph,
    graphs.hash AS graph_hash,
    COALESCE(graphs.nodes, CAST(json_extract(parameters, '$.n') AS BIGINT)) AS n,
    COALESCE(
        graphs.edges,
        CAST(json_extract(summary, '$.edges') AS BIGINT),
        CAST(json_extract(parameters, '$.n') AS BIGINT) * CAST(json_extract(parameters, '$.d') AS BIGINT) / 2
    ) AS edges,
    parameters,
    summary,
    seconds,
    jobs.version,
    CAST(json_extract(parameters, '$.d') AS BIGINT) AS d,
    CAST(NULLIF(CAST(json_extract(parameters, '$.p') AS TEXT), 'inf') AS BIGINT) AS p,
    CAST(json_extract(parameters, '$.seed') AS BIGINT) AS seed,
    CAST(json_extract(parameters, '$.rule') AS TEXT) AS rule,
    COALESCE(CAST(json_extract(parameters, '$.hold') AS BOOLEAN), FALSE) AS hold,
    CAST(json_extract(graphs.traits, '$.nodes') AS TEXT) AS nodes,
    COALESCE(CAST(json_extract(graphs.traits, '$.directed') AS BOOLEAN), FALSE) AS directed,
    COALESCE(CAST(json_extract(graphs.traits, '$.weights') AS BOOLEAN), FALSE) AS weights,
    CAST(json_extract(summary, '$.m') AS DOUBLE PRECISION) AS m,
    CAST(json_extract(summary, '$.positives') AS BIGINT) AS positives,
    CAST(json_extract(summary, '$.iterations') AS BIGINT) AS iterations,
    CAST(COALESCE(json_extract(summary, '$.cost'), json_extract(summary, '$.positives')) AS DOUBLE PRECISION) AS cost,
    -- A result that does not say what it won has won every node.
    CASE WHEN json_extract(summary, '$.positives') IS NOT NULL THEN COALESCE(
        CAST(json_extract(summary, '$.won') AS BIGINT),
        graphs.nodes,
        CAST(json_extract(parameters, '$.n') AS BIGINT)
    ) END AS won,
    CAST(json_extract(summary, '$.lower_bound') AS DOUBLE PRECISION) AS cost_bound,
    CAST(json_extract(summary, '$.note') AS TEXT) AS note,
    CAST(json_extract(parameters, '$.degrees') AS TEXT) AS degrees,
    COALESCE(CAST(json_extract(parameters, '$.states') AS BIGINT), 2) AS states
FROM jobs
LEFT JOIN replaced_jobs ON replaced_jobs.job = jobs.id
LEFT JOIN graphs ON graphs.hash = json_extract(parameters, '$.graph')
WHERE jobs.state = 'done' AND replaced_jobs.job IS NULL;

CREATE OR REPLACE VIEW search_jobs AS
SELECT
    job, graph, graph_hash, d, p, n, edges, seed, rule,
    CAST(json_extract(parameters, '$.effort') AS DOUBLE PRECISION) AS effort,
    m, positives, iterations,
    -- A whole number, and so rounded down where costs are not. `cost_bound` has every digit.
    CAST(cost_bound AS BIGINT) - CASE WHEN CAST(cost_bound AS BIGINT) > cost_bound THEN 1 ELSE 0 END AS lower_bound,
    CAST(json_extract(summary, '$.found_by') AS TEXT) AS found_by,
    seconds,
    version, hold, nodes, directed, weights, cost,
    -- Over many worlds there is only a mean.
    CASE WHEN json_extract(summary, '$.worlds') IS NULL THEN won ELSE CAST(json_extract(summary, '$.won') AS BIGINT) END AS won,
    cost_bound,
    CAST(json_extract(parameters, '$.cover') AS DOUBLE PRECISION) AS cover,
    CAST(json_extract(parameters, '$.budget') AS DOUBLE PRECISION) AS budget,
    CAST(json_extract(summary, '$.steps') AS BIGINT) AS steps,
    COALESCE(CAST(json_extract(summary, '$.optimal') AS BOOLEAN), cost <= cost_bound) AS optimal,
    degrees,
    states,
    CAST(json_extract(summary, '$.method') AS TEXT) AS method,
    CAST(json_extract(parameters, '$.time_limit') AS DOUBLE PRECISION) AS time_limit,
    json_extract(parameters, '$.time_limit') IS NOT NULL AS timed,
    (SELECT name FROM graphs WHERE hash = json_extract(parameters, '$.start_from')) AS start_from,
    CAST(json_extract(parameters, '$.start_from') AS TEXT) AS start_hash,
    CAST(json_extract(parameters, '$.tune') AS TEXT) AS tune,
    CAST(json_extract(parameters, '$.transmission') AS TEXT) AS transmission,
    CAST(json_extract(parameters, '$.compliance') AS DOUBLE PRECISION) AS compliance,
    CAST(json_extract(parameters, '$.confidence') AS DOUBLE PRECISION) AS confidence,
    CAST(json_extract(summary, '$.won_mean') AS DOUBLE PRECISION) AS won_mean,
    CAST(json_extract(summary, '$.won_err') AS DOUBLE PRECISION) AS won_err,
    CAST(json_extract(summary, '$.won_sd') AS DOUBLE PRECISION) AS won_sd,
    CAST(json_extract(summary, '$.chance') AS DOUBLE PRECISION) AS chance,
    CAST(json_extract(summary, '$.worlds') AS BIGINT) AS worlds,
    CAST(json_extract(summary, '$.upper_bound') AS DOUBLE PRECISION) AS upper_bound,
    CAST(json_extract(summary, '$.bound_confidence') AS DOUBLE PRECISION) AS bound_confidence,
    note,
    (SELECT CAST(json_extract(traits, '$.incentives_file') AS TEXT) FROM graphs WHERE hash = graph_hash) AS incentives
FROM finished_jobs
WHERE kind = 'search';

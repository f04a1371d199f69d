-- What each kind's view selects from: the finished jobs of the newest version of each method.
CREATE VIEW finished_jobs AS
SELECT
    jobs.id AS job,
    jobs.kind,
    graphs.name AS graph,
    graphs.hash AS graph_hash,
    COALESCE(graphs.nodes, CAST(json_extract(parameters, '$.n') AS BIGINT)) AS n,
    COALESCE(
        graphs.edges,
        CAST(json_extract(parameters, '$.n') AS BIGINT) * CAST(json_extract(parameters, '$.d') AS BIGINT) / 2
    ) AS edges,
    parameters,
    summary,
    seconds
FROM jobs
JOIN methods ON methods.kind = jobs.kind AND methods.version = jobs.version
LEFT JOIN graphs ON graphs.hash = json_extract(parameters, '$.graph')
WHERE jobs.state = 'done';

CREATE VIEW sweep_jobs AS
SELECT members.sweep, members.job, jobs.kind, jobs.version, jobs.state, jobs.attempts, jobs.error
FROM members
JOIN jobs ON jobs.id = members.job;

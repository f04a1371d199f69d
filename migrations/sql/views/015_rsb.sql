CREATE VIEW rsb_jobs AS
SELECT
    job,
    CAST(json_extract(parameters, '$.d') AS BIGINT) AS d,
    CAST(json_extract(parameters, '$.p') AS BIGINT) AS p,
    CAST(json_extract(parameters, '$.rule') AS TEXT) AS rule,
    CAST(json_extract(parameters, '$.members') AS BIGINT) AS members,
    CAST(json_extract(parameters, '$.sweeps') AS BIGINT) AS sweeps,
    CAST(json_extract(parameters, '$.seed') AS BIGINT) AS seed,
    CAST(json_extract(summary, '$.m_drsb') AS DOUBLE PRECISION) AS m_drsb,
    CAST(json_extract(summary, '$.m_drsb_err') AS DOUBLE PRECISION) AS m_drsb_err,
    CAST(json_extract(summary, '$.m_srsb') AS DOUBLE PRECISION) AS m_srsb,
    CAST(json_extract(summary, '$.m_srsb_err') AS DOUBLE PRECISION) AS m_srsb_err,
    CAST(json_extract(summary, '$.note') AS TEXT) AS note,
    seconds
FROM finished_jobs
WHERE kind = 'rsb';

-- The tables of ../sqlite/001_queue.sql, which explains them.

CREATE TABLE sweeps (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name TEXT NOT NULL,
    studies TEXT NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('running', 'done', 'cancelled')),
    rounds BIGINT NOT NULL,
    planned_at BIGINT,
    touched DOUBLE PRECISION NOT NULL,
    started DOUBLE PRECISION NOT NULL
);

CREATE TABLE jobs (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    hash TEXT COLLATE "C" NOT NULL UNIQUE,
    kind TEXT NOT NULL,
    version BIGINT NOT NULL,
    parameters TEXT NOT NULL,
    work DOUBLE PRECISION NOT NULL,
    state TEXT NOT NULL DEFAULT 'queued',
    attempts BIGINT NOT NULL DEFAULT 0,
    fence BIGINT NOT NULL DEFAULT 0,
    worker TEXT,
    leased DOUBLE PRECISION,
    finished DOUBLE PRECISION,
    seconds DOUBLE PRECISION,
    summary TEXT,
    error TEXT,
    CHECK (state = 'queued' OR state = 'running' OR state = 'done' OR state = 'failed'),
    CHECK ((state = 'done') = (summary IS NOT NULL))
);
CREATE INDEX jobs_running ON jobs (worker) WHERE state = 'running';

CREATE TABLE details (
    job BIGINT PRIMARY KEY,
    detail TEXT NOT NULL
);

CREATE TABLE lanes (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    sweep BIGINT NOT NULL,
    kind TEXT NOT NULL,
    version BIGINT NOT NULL,
    bytes BIGINT NOT NULL,
    threads BIGINT NOT NULL,
    bundle BIGINT NOT NULL,
    UNIQUE (sweep, kind, version, bytes, threads, bundle)
);

CREATE TABLE members (
    sweep BIGINT NOT NULL,
    job BIGINT NOT NULL,
    lane BIGINT NOT NULL,
    PRIMARY KEY (job, sweep)
);
CREATE INDEX members_of_sweep ON members (sweep, job);

CREATE TABLE waiting (
    lane BIGINT NOT NULL,
    suspect BIGINT NOT NULL,
    job BIGINT NOT NULL,
    PRIMARY KEY (lane, suspect, job)
);

CREATE TABLE workers (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    cores BIGINT NOT NULL,
    bytes BIGINT NOT NULL,
    methods TEXT NOT NULL,
    sweep BIGINT,
    seen DOUBLE PRECISION NOT NULL,
    expires DOUBLE PRECISION NOT NULL
);

CREATE TABLE methods (
    kind TEXT PRIMARY KEY,
    version BIGINT NOT NULL
);

CREATE TABLE graphs (
    hash TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    nodes BIGINT NOT NULL,
    edges BIGINT NOT NULL,
    degree_counts TEXT NOT NULL
);

CREATE TABLE graph_chunks (
    hash TEXT NOT NULL,
    position BIGINT NOT NULL,
    data BYTEA NOT NULL,
    PRIMARY KEY (hash, position)
);

-- Leases scan `waiting` from its head, and each job leaves a dead entry there and in `jobs_running`.
ALTER TABLE waiting SET (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 50000);
-- A heartbeat rewrites its row, and can stay within its page if there is room.
ALTER TABLE workers SET (fillfactor = 50);

-- SQLite's function for a path of one key, so that the views have one text for both databases.
CREATE FUNCTION json_extract(object TEXT, path TEXT) RETURNS TEXT
    LANGUAGE SQL IMMUTABLE PARALLEL SAFE AS 'SELECT object::jsonb ->> substr(path, 3)';

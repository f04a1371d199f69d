-- Times are seconds since 1970, on the database's clock.

CREATE TABLE sweeps (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    studies TEXT NOT NULL,              -- JSON: the studies as the user wrote them
    state TEXT NOT NULL CHECK (state IN ('running', 'done', 'cancelled')),
    rounds BIGINT NOT NULL,             -- 1 if a study plans again as results come in
    planned_at BIGINT,                  -- how many jobs were done at the last plan; null until the first has ended
    touched DOUBLE PRECISION NOT NULL,  -- when a planner last added jobs
    started DOUBLE PRECISION NOT NULL   -- when it was submitted or retried
);

CREATE TABLE jobs (
    id INTEGER PRIMARY KEY,
    hash TEXT NOT NULL UNIQUE,
    kind TEXT NOT NULL,
    version BIGINT NOT NULL,
    parameters TEXT NOT NULL,           -- canonical JSON
    work DOUBLE PRECISION NOT NULL,     -- estimated core-seconds
    state TEXT NOT NULL DEFAULT 'queued',
    attempts BIGINT NOT NULL DEFAULT 0, -- attempts lost
    fence BIGINT NOT NULL DEFAULT 0,    -- the number of the latest lease
    worker TEXT,
    leased DOUBLE PRECISION,
    finished DOUBLE PRECISION,
    seconds DOUBLE PRECISION,
    summary TEXT,                       -- JSON
    error TEXT,
    CHECK (state = 'queued' OR state = 'running' OR state = 'done' OR state = 'failed'),
    CHECK ((state = 'done') = (summary IS NOT NULL))
);
CREATE INDEX jobs_running ON jobs (worker) WHERE state = 'running';

-- Sets and traces, which few queries want.
CREATE TABLE details (
    job INTEGER PRIMARY KEY,
    detail TEXT NOT NULL                -- JSON
);

-- The jobs of a sweep that need the same of a worker. A lease picks a lane first, so it never scans jobs that do not fit.
CREATE TABLE lanes (
    id INTEGER PRIMARY KEY,
    sweep BIGINT NOT NULL,
    kind TEXT NOT NULL,
    version BIGINT NOT NULL,
    bytes BIGINT NOT NULL,
    threads BIGINT NOT NULL,
    bundle BIGINT NOT NULL,             -- how many of its jobs one core takes at a time
    UNIQUE (sweep, kind, version, bytes, threads, bundle)
);

CREATE TABLE members (
    sweep BIGINT NOT NULL,
    job BIGINT NOT NULL,
    lane BIGINT NOT NULL,
    PRIMARY KEY (job, sweep)
) WITHOUT ROWID;
CREATE INDEX members_of_sweep ON members (sweep, job);

-- A queued job stands in one lane of each running sweep that needs it.
CREATE TABLE waiting (
    lane BIGINT NOT NULL,
    suspect BIGINT NOT NULL,
    job BIGINT NOT NULL,
    PRIMARY KEY (lane, suspect, job)
) WITHOUT ROWID;

-- A worker's leases hold until it expires.
CREATE TABLE workers (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    cores BIGINT NOT NULL,
    bytes BIGINT NOT NULL,
    methods TEXT NOT NULL,              -- JSON: the version of each kind
    sweep BIGINT,
    seen DOUBLE PRECISION NOT NULL,
    expires DOUBLE PRECISION NOT NULL
);

-- The newest version of each method that has had a job.
CREATE TABLE methods (
    kind TEXT PRIMARY KEY,
    version BIGINT NOT NULL
);

-- A graph's row is written after all its chunks.
CREATE TABLE graphs (
    hash TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    nodes BIGINT NOT NULL,
    edges BIGINT NOT NULL,
    degree_counts TEXT NOT NULL         -- JSON
);

CREATE TABLE graph_chunks (
    hash TEXT NOT NULL,
    position BIGINT NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (hash, position)
);

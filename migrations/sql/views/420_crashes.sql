-- What a worker has in common with itself after a restart: its host and its size. The worker of a run has none.
ALTER TABLE workers ADD COLUMN seat TEXT;
CREATE INDEX workers_by_seat ON workers (seat);
-- When it was first heard.
ALTER TABLE workers ADD COLUMN joined DOUBLE PRECISION NOT NULL DEFAULT 0;
-- Whether it has finished a job.
ALTER TABLE workers ADD COLUMN proven BIGINT NOT NULL DEFAULT 0;
CREATE INDEX workers_unproven ON workers (proven) WHERE proven = 0;

-- The jobs that a dead worker had failed, with its streak and the time of its last heartbeat.
CREATE TABLE crashes (
    seat TEXT NOT NULL,
    worker TEXT NOT NULL,
    job BIGINT NOT NULL,
    streak BIGINT NOT NULL,
    died DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (seat, worker, job)
);

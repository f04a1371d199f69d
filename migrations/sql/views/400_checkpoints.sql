-- Where a search that has not ended stands. It is never the job's result.
CREATE TABLE checkpoints (
    job BIGINT PRIMARY KEY,
    saved_under BIGINT NOT NULL,               -- the fence of the lease that saved it
    spent DOUBLE PRECISION NOT NULL,           -- the job's seconds until then
    spent_earlier DOUBLE PRECISION NOT NULL,   -- those of them under earlier leases
    round_under BIGINT NOT NULL,               -- the fence under which its last round ended; 0 before the first
    round_ended DOUBLE PRECISION NOT NULL,     -- and when that was
    best_summary TEXT NOT NULL,                -- the best set so far, as `jobs.summary` and `details.detail` have it
    best_detail TEXT NOT NULL,
    round_state TEXT                           -- what the search goes on from
);

-- Whether the jobs of a class go on from checkpoints. `estimated` and `measured` are then those of the longest round.
ALTER TABLE lanes ADD COLUMN resumes BIGINT NOT NULL DEFAULT 0;
-- Whether any of them runs for a given time, which more threads do not shorten.
ALTER TABLE lanes ADD COLUMN timed BIGINT NOT NULL DEFAULT 0;

-- 0 for a sweep of an earlier release, until it has been compared with its studies and mended where it falls short.
ALTER TABLE sweeps ADD COLUMN examined BIGINT NOT NULL DEFAULT 1;
UPDATE sweeps SET examined = 0;

-- True from just before a purge sends a delete until the store has answered it.
ALTER TABLE purges ADD COLUMN unanswered BOOLEAN NOT NULL DEFAULT FALSE;

-- When a removal began. What the bucket holds from before then shows that it is still the same one.
ALTER TABLE bucket_journal ADD COLUMN begun_at BIGINT;

-- True for a bucket that the gateway made to try a store, and that is emptied to be removed.
ALTER TABLE bucket_journal ADD COLUMN scratch BOOLEAN NOT NULL DEFAULT FALSE;

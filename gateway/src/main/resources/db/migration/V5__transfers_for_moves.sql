ALTER TABLE transfers ADD COLUMN overwrites_newer BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE transfers ADD COLUMN deletes_extra BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE transfers ADD COLUMN copies_tags BOOLEAN NOT NULL DEFAULT TRUE;

-- Copies that are not yet known to be current, written before the store may finish each. Such a
-- copy is later than any version written during it, so its time must not keep it from being replaced.
CREATE TABLE transfer_unconfirmed_copies (
  transfer_id TEXT NOT NULL REFERENCES transfers (id) ON DELETE CASCADE,
  -- The destination's.
  object_key TEXT NOT NULL,
  -- The ETags that tell the transfer's own copy from a client's object, one a line.
  etags TEXT NOT NULL,
  PRIMARY KEY (transfer_id, object_key)
);

-- The latest comparison of each transfer's two sides.
CREATE TABLE transfer_verifications (
  transfer_id TEXT PRIMARY KEY REFERENCES transfers (id) ON DELETE CASCADE,
  id TEXT NOT NULL,
  by_bytes BOOLEAN NOT NULL,
  -- Who asked for it, and whose rights it reads with.
  account_id TEXT NOT NULL,
  started_at BIGINT NOT NULL,
  state TEXT NOT NULL,
  -- Why it failed, or what it is waiting for.
  remark TEXT,
  -- When it goes on, or else when it ended.
  next_at BIGINT NOT NULL,
  -- JSON: the counts, the differences, and the source's key up to which they reach.
  findings TEXT NOT NULL
);

-- A running gateway of the first release never looks at the schema's version. This stops it by
-- means that it does know. Later releases stop by themselves.

-- It answers 503 while master_key_id names a key that it lacks. This column stays for it alone.
-- This comes first, since its changes also begin by locking this table.
ALTER TABLE revision RENAME COLUMN master_key_id TO sealed_under;
ALTER TABLE revision ADD COLUMN master_key_id TEXT NOT NULL DEFAULT 'none';

-- A revision that touches nothing, so that it takes that up without reading any entity.
INSERT INTO recent_changes (revision, previous_stamp, touched)
  SELECT number + 1, stamp, '' FROM revision WHERE sealed_under <> '';
UPDATE revision SET number = number + 1 WHERE sealed_under <> '';

-- To it, no later revision touches anything. It cannot add one, as it gives no entities.
ALTER TABLE recent_changes RENAME COLUMN touched TO entities;
ALTER TABLE recent_changes ADD COLUMN touched TEXT NOT NULL DEFAULT '';

-- It cannot renew its leases. Nor can it announce itself, which it does before it takes the jobs.
UPDATE leases SET holder = '';
ALTER TABLE replicas RENAME COLUMN master_key_ids TO known_master_keys;
ALTER TABLE replicas ADD COLUMN schema_version BIGINT NOT NULL DEFAULT 1;

-- Ids are text. Instants are milliseconds since the epoch.

CREATE TABLE tenants (
  id TEXT PRIMARY KEY,
  name TEXT NOT NULL UNIQUE
);

CREATE TABLE projects (
  id TEXT PRIMARY KEY,
  tenant_id TEXT NOT NULL REFERENCES tenants (id),
  name TEXT NOT NULL,
  UNIQUE (tenant_id, name)
);

CREATE TABLE users (
  id TEXT PRIMARY KEY,
  tenant_id TEXT NOT NULL REFERENCES tenants (id),
  name TEXT NOT NULL,
  blocked BOOLEAN NOT NULL,
  UNIQUE (tenant_id, name)
);

CREATE TABLE service_accounts (
  id TEXT PRIMARY KEY,
  tenant_id TEXT NOT NULL REFERENCES tenants (id),
  project_id TEXT NOT NULL REFERENCES projects (id),
  name TEXT NOT NULL,
  UNIQUE (project_id, name)
);

CREATE TABLE access_groups (
  id TEXT PRIMARY KEY,
  tenant_id TEXT NOT NULL REFERENCES tenants (id),
  project_id TEXT REFERENCES projects (id),
  name TEXT NOT NULL,
  UNIQUE (tenant_id, name)
);

CREATE TABLE buckets (
  id TEXT PRIMARY KEY,
  tenant_id TEXT NOT NULL REFERENCES tenants (id),
  project_id TEXT NOT NULL REFERENCES projects (id),
  name TEXT NOT NULL UNIQUE,
  store TEXT NOT NULL,
  -- Differs from the name after a swap.
  name_in_store TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  -- A JSON list of {paths, roles, group_id}. An anonymous rule has a null group_id.
  policy TEXT NOT NULL,
  -- S3's CORSConfiguration document.
  cors TEXT,
  audit TEXT NOT NULL,
  -- Set while the bucket is deleted.
  purge_at BIGINT,
  purging BOOLEAN NOT NULL
);

CREATE TABLE memberships (
  id TEXT PRIMARY KEY,
  group_id TEXT NOT NULL REFERENCES access_groups (id),
  account_id TEXT NOT NULL,
  expires_at BIGINT,
  UNIQUE (group_id, account_id)
);

CREATE TABLE permits (
  id TEXT PRIMARY KEY,
  group_id TEXT NOT NULL REFERENCES access_groups (id),
  role TEXT NOT NULL,
  -- For another service's resource: its project's id, its type and its name, joined by slashes.
  resource_id TEXT NOT NULL,
  UNIQUE (group_id, role, resource_id)
);

CREATE TABLE access_keys (
  id TEXT PRIMARY KEY,
  access_key_id TEXT NOT NULL UNIQUE,
  account_id TEXT NOT NULL,
  project_id TEXT NOT NULL REFERENCES projects (id),
  sealed_secret TEXT NOT NULL,
  active BOOLEAN NOT NULL,
  created_at BIGINT NOT NULL,
  expires_at BIGINT
);

-- Kept apart from the access model: it changes with every request.
CREATE TABLE key_uses (
  key_id TEXT PRIMARY KEY REFERENCES access_keys (id) ON DELETE CASCADE,
  last_used_at BIGINT NOT NULL
);

-- Buckets being created in the store or removed from it. A row outlives a crash, to be settled.
CREATE TABLE bucket_journal (
  store TEXT NOT NULL,
  name_in_store TEXT NOT NULL,
  -- Null for a creation.
  removed_bucket_id TEXT,
  -- The store's own date for the bucket being removed, which tells it from a later one of its name.
  store_created_at BIGINT,
  PRIMARY KEY (store, name_in_store)
);

-- One row, counted up by every change to the access model.
CREATE TABLE revision (
  number BIGINT NOT NULL,
  -- Random, which tells this revision from one of the same number before a restore or a failover.
  stamp TEXT NOT NULL,
  -- Names the master key that the secrets are sealed under. Empty until the first start.
  master_key_id TEXT NOT NULL
);
INSERT INTO revision (number, stamp, master_key_id) VALUES (0, '', '');

-- What the latest revisions touched, so that a replica reads only that.
CREATE TABLE recent_changes (
  revision BIGINT PRIMARY KEY,
  previous_stamp TEXT NOT NULL,
  -- Words of the form TABLE:ID, between spaces.
  touched TEXT NOT NULL
);

-- What only one replica may do at a time. Expiry goes by the database's clock.
CREATE TABLE leases (
  name TEXT PRIMARY KEY,
  holder TEXT NOT NULL,
  expires_at BIGINT NOT NULL
);

-- The gateways on a shared database. The times are by the database's clock.
CREATE TABLE replicas (
  id TEXT PRIMARY KEY,
  master_key_ids TEXT NOT NULL,
  revision BIGINT NOT NULL,
  seen_at BIGINT NOT NULL,
  -- Until then it may go on serving that revision.
  serves_until BIGINT NOT NULL
);

-- Where removed buckets were, for as long as a replica may not know of the removal.
CREATE TABLE freed_locations (
  store TEXT NOT NULL,
  name_in_store TEXT NOT NULL,
  project_id TEXT NOT NULL,
  revision BIGINT NOT NULL,
  PRIMARY KEY (store, name_in_store, revision)
);

-- Sign-ins to the console, and the one-time links that lead to them.
CREATE TABLE sign_ins (
  -- SHA-256 of the secret that its holder shows.
  digest TEXT PRIMARY KEY,
  is_link BOOLEAN NOT NULL,
  key_id TEXT NOT NULL REFERENCES access_keys (id) ON DELETE CASCADE,
  expires_at BIGINT NOT NULL
);
CREATE INDEX sign_ins_by_key ON sign_ins (key_id);

CREATE TABLE purges (
  bucket_id TEXT PRIMARY KEY REFERENCES buckets (id) ON DELETE CASCADE,
  objects BIGINT NOT NULL,
  uploads BIGINT NOT NULL,
  -- Both are set while the purge waits to try again.
  obstacle TEXT,
  retry_at BIGINT
);

-- One row. Writers take their numbers under its lock, so events become visible in their order.
CREATE TABLE audit_sequence (
  number BIGINT NOT NULL
);
INSERT INTO audit_sequence (number) VALUES (0);

CREATE TABLE audit_events (
  number BIGINT PRIMARY KEY,
  -- The CloudEvent. The other columns repeat parts of it, to search by.
  event TEXT NOT NULL,
  happened_at BIGINT NOT NULL,
  is_change BOOLEAN NOT NULL,
  tenant_id TEXT NOT NULL,
  project_id TEXT,
  resource_id TEXT,
  resource TEXT NOT NULL,
  object_key TEXT,
  account TEXT NOT NULL,
  action TEXT NOT NULL,
  outcome TEXT NOT NULL,
  request_id TEXT
);
CREATE INDEX audit_events_by_tenant ON audit_events (tenant_id, number);
CREATE INDEX audit_events_by_time ON audit_events (happened_at);

CREATE TABLE audit_exports (
  id TEXT PRIMARY KEY,
  tenant_id TEXT NOT NULL,
  -- The tenant, project or resource whose events it holds.
  scope_id TEXT NOT NULL,
  account_id TEXT NOT NULL,
  bucket_id TEXT NOT NULL,
  bucket TEXT NOT NULL,
  -- What the key of each of its objects starts with.
  prefix TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  since BIGINT,
  until BIGINT NOT NULL,
  state TEXT NOT NULL,
  last_number BIGINT NOT NULL,
  events BIGINT NOT NULL,
  objects BIGINT NOT NULL,
  error TEXT
);

-- What the gateway remembers about itself, by name.
CREATE TABLE facts (
  name TEXT PRIMARY KEY,
  value TEXT NOT NULL
);

CREATE TABLE transfers (
  id TEXT PRIMARY KEY,
  tenant_id TEXT NOT NULL,
  project_id TEXT NOT NULL REFERENCES projects (id) ON DELETE CASCADE,
  name TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  -- Counted up by each change that a person makes.
  version BIGINT NOT NULL,
  account_id TEXT NOT NULL,
  -- Who must go on holding its rights too, if anyone.
  borrower_id TEXT,
  from_bucket_id TEXT NOT NULL,
  from_prefix TEXT NOT NULL,
  to_bucket_id TEXT NOT NULL,
  to_prefix TEXT NOT NULL,
  overwrites BOOLEAN NOT NULL,
  repetition TEXT NOT NULL,
  idle_iterations BIGINT NOT NULL,
  interval_seconds BIGINT NOT NULL,
  -- 0 is no limit.
  bytes_a_second BIGINT NOT NULL,
  requests_a_second BIGINT NOT NULL,
  workers BIGINT NOT NULL,
  state TEXT NOT NULL,
  -- Why it failed, or what it is waiting for.
  remark TEXT,
  next_at BIGINT NOT NULL,
  idle_count BIGINT NOT NULL,
  -- Whether a gateway is working on it.
  busy BOOLEAN NOT NULL,
  UNIQUE (tenant_id, name)
);

CREATE TABLE transfer_iterations (
  transfer_id TEXT NOT NULL REFERENCES transfers (id) ON DELETE CASCADE,
  number BIGINT NOT NULL,
  started_at BIGINT NOT NULL,
  ended_at BIGINT,
  -- JSON: the counts, and the source's key up to which they reach.
  tally TEXT NOT NULL,
  PRIMARY KEY (transfer_id, number)
);

-- Multipart uploads of transfers, written before each is begun, so that none stays open.
CREATE TABLE transfer_uploads (
  id TEXT PRIMARY KEY,
  run TEXT NOT NULL,
  store TEXT NOT NULL,
  name_in_store TEXT NOT NULL,
  object_key TEXT NOT NULL,
  upload_id TEXT,
  -- The tags that the object must get, once the upload is being completed.
  tagging TEXT
);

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
  name TEXT PRIMARY KEY,
  -- Null for a creation.
  removed_bucket_id TEXT,
  -- The store's own date for the bucket being removed, which tells it from a later one of its name.
  store_created_at BIGINT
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

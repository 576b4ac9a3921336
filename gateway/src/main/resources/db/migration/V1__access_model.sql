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
  number BIGINT NOT NULL
);
INSERT INTO revision (number) VALUES (0);

-- What the gateway remembers about itself, by name.
CREATE TABLE facts (
  name TEXT PRIMARY KEY,
  value TEXT NOT NULL
);

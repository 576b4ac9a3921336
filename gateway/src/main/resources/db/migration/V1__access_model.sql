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
  policy TEXT NOT NULL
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

-- What the gateway remembers about itself, by name.
CREATE TABLE facts (
  name TEXT PRIMARY KEY,
  value TEXT NOT NULL
);

-- The longest life of a key that a user makes for themselves. Null if they may not.
ALTER TABLE tenants ADD COLUMN self_service_key_seconds BIGINT;
ALTER TABLE access_keys ADD COLUMN self_service BOOLEAN NOT NULL DEFAULT FALSE;

CREATE TABLE provider_groups (
  id TEXT PRIMARY KEY,
  group_id TEXT NOT NULL REFERENCES access_groups (id),
  provider TEXT NOT NULL,
  name TEXT NOT NULL
);

CREATE TABLE user_links (
  id TEXT PRIMARY KEY,
  user_id TEXT NOT NULL UNIQUE REFERENCES users (id),
  issuer TEXT NOT NULL,
  subject TEXT NOT NULL,
  -- When the provider issued the newest token that the gateway has seen.
  claims_at BIGINT NOT NULL
);

-- Apart from the direct memberships, because a user can be in one group both ways.
CREATE TABLE mapped_memberships (
  id TEXT PRIMARY KEY,
  group_id TEXT NOT NULL REFERENCES access_groups (id),
  account_id TEXT NOT NULL REFERENCES users (id),
  expires_at BIGINT NOT NULL,
  provider_group_id TEXT NOT NULL REFERENCES provider_groups (id),
  UNIQUE (provider_group_id, account_id)
);

-- Sign-ins through a provider, and those of `rolegate login`. Their secrets are not stored.
CREATE TABLE logins (
  id TEXT PRIMARY KEY,
  account_id TEXT NOT NULL,
  client TEXT NOT NULL,
  expires_at BIGINT NOT NULL
);

-- Runs of `rolegate login` that wait for a person's approval.
CREATE TABLE login_requests (
  code TEXT PRIMARY KEY,
  -- SHA-256 of the secret with which the command fetches the answer.
  digest TEXT NOT NULL UNIQUE,
  client TEXT NOT NULL,
  address TEXT NOT NULL,
  expires_at BIGINT NOT NULL,
  -- Null until there is one. The sealed credentials, or empty for a refusal.
  answer TEXT
);

CREATE TABLE sign_in_attempts (
  sender TEXT PRIMARY KEY,
  -- When the sender has regained all its attempts.
  regained_at BIGINT NOT NULL
);
CREATE INDEX sign_in_attempts_by_time ON sign_in_attempts (regained_at);

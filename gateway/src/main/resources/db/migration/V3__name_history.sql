-- True only where the gateway is known to have drawn the access key id.
ALTER TABLE access_keys ADD COLUMN id_generated BOOLEAN NOT NULL DEFAULT FALSE;

-- The places that names have lost, which an access file may give to the next holder of the name.
CREATE TABLE former_places (
  tenant_id TEXT NOT NULL,
  name TEXT NOT NULL,
  -- An account's group, a bucket's project, or a project itself.
  place_id TEXT NOT NULL,
  lost_at BIGINT NOT NULL,
  PRIMARY KEY (tenant_id, name, place_id)
);
CREATE INDEX former_places_by_time ON former_places (lost_at);

-- What was made under such a name by someone who could not have granted its place.
CREATE TABLE namesakes (
  -- The resource itself, or a key of the account.
  entity_id TEXT NOT NULL,
  maker_id TEXT NOT NULL,
  resource_id TEXT NOT NULL,
  tenant_id TEXT NOT NULL,
  PRIMARY KEY (entity_id, maker_id)
);
CREATE INDEX namesakes_by_tenant ON namesakes (tenant_id);

CREATE INDEX audit_events_of_strangers ON audit_events (tenant_id, number)
  WHERE account IN ('outsider', 'unverified', 'anonymous');

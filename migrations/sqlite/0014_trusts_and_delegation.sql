CREATE TABLE trusts (
    credential_id TEXT PRIMARY KEY REFERENCES credentials (id) ON DELETE CASCADE,
    issuer        TEXT NOT NULL,
    subject       TEXT NOT NULL,
    audience      TEXT NOT NULL,
    claims        TEXT NOT NULL,
    scope         TEXT NOT NULL
);

CREATE TABLE delegations (
    id            TEXT PRIMARY KEY,
    credential_id TEXT NOT NULL REFERENCES credentials (id) ON DELETE CASCADE,
    parent_ids    TEXT,
    actors        TEXT NOT NULL,
    room_ids      TEXT,
    expires_at    INTEGER NOT NULL
);
CREATE INDEX delegations_by_expiry ON delegations (expires_at);
CREATE INDEX delegations_by_credential ON delegations (credential_id);

ALTER TABLE files ADD COLUMN delegation_id TEXT;

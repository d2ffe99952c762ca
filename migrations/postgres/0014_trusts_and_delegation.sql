CREATE TABLE trusts (
    credential_id TEXT COLLATE "C" PRIMARY KEY REFERENCES credentials (id) ON DELETE CASCADE,
    issuer        TEXT NOT NULL,
    subject       TEXT NOT NULL,
    audience      TEXT NOT NULL,
    claims        TEXT NOT NULL,
    scope         TEXT NOT NULL
);

CREATE TABLE delegations (
    id            TEXT COLLATE "C" PRIMARY KEY,
    credential_id TEXT COLLATE "C" NOT NULL REFERENCES credentials (id) ON DELETE CASCADE,
    parent_ids    TEXT,
    actors        TEXT NOT NULL,
    room_ids      TEXT,
    expires_at    BIGINT NOT NULL
);
CREATE INDEX delegations_by_expiry ON delegations (expires_at);
CREATE INDEX delegations_by_credential ON delegations (credential_id);

ALTER TABLE files ADD COLUMN delegation_id TEXT;

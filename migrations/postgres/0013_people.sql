CREATE TABLE people (
    agent_id       TEXT COLLATE "C" PRIMARY KEY REFERENCES agents (id) ON DELETE CASCADE,
    issuer         TEXT COLLATE "C",
    subject        TEXT COLLATE "C",
    sessions_after TEXT NOT NULL,
    UNIQUE (issuer, subject)
);

CREATE TABLE assigned_agents (
    person_id TEXT COLLATE "C" NOT NULL REFERENCES agents (id) ON DELETE CASCADE,
    agent_id  TEXT COLLATE "C" NOT NULL REFERENCES agents (id) ON DELETE CASCADE,
    PRIMARY KEY (person_id, agent_id)
);

CREATE TABLE approval_policies (
    workspace_id   TEXT COLLATE "C" PRIMARY KEY REFERENCES workspaces (id),
    require_person BOOLEAN NOT NULL
);

CREATE TABLE oauth_clients (
    id            TEXT COLLATE "C" PRIMARY KEY,
    name          TEXT NOT NULL,
    redirect_uris TEXT NOT NULL,
    used          BOOLEAN NOT NULL,
    expires_at    BIGINT NOT NULL
);
CREATE INDEX oauth_clients_by_expiry ON oauth_clients (used, expires_at);

-- Every secret here is a SHA-256 digest.
CREATE TABLE browser_grants (
    id            TEXT COLLATE "C" PRIMARY KEY REFERENCES credentials (id) ON DELETE CASCADE,
    workspace_id  TEXT COLLATE "C" NOT NULL,
    agent_id      TEXT COLLATE "C" NOT NULL,
    person_id     TEXT COLLATE "C" NOT NULL,
    parent_id     TEXT COLLATE "C" NOT NULL,
    client_id     TEXT NOT NULL,
    client_name   TEXT NOT NULL,
    redirect_uri  TEXT NOT NULL,
    resource      TEXT NOT NULL,
    scope         TEXT NOT NULL,
    challenge     TEXT NOT NULL,
    code_hash     TEXT COLLATE "C" NOT NULL UNIQUE,
    family_hash   TEXT COLLATE "C" UNIQUE,
    refresh_hash  TEXT NOT NULL,
    previous_hash TEXT NOT NULL,
    salt          TEXT NOT NULL,
    created_at    BIGINT NOT NULL,
    refreshed_at  BIGINT,
    expires_at    BIGINT NOT NULL
);
CREATE INDEX browser_grants_by_agent ON browser_grants (agent_id);
CREATE INDEX browser_grants_by_person ON browser_grants (person_id);

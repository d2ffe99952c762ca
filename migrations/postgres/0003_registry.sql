CREATE TABLE registrations (
    workspace_id TEXT COLLATE "C" PRIMARY KEY REFERENCES workspaces (id),
    url          TEXT NOT NULL,
    agent_card   TEXT NOT NULL,
    heartbeat_at BIGINT NOT NULL
);

-- Deleted workspaces that are still being emptied, and who deleted them.
CREATE TABLE workspace_deletions (
    workspace_id  TEXT COLLATE "C" PRIMARY KEY REFERENCES workspaces (id),
    agent_id      TEXT NOT NULL,
    credential_id TEXT NOT NULL
);

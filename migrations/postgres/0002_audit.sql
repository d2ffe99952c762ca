CREATE UNIQUE INDEX audit_events_by_id ON audit_events (event_id);
CREATE INDEX audit_events_by_time ON audit_events (workspace_id, occurred_at);
CREATE INDEX audit_events_by_agent ON audit_events (agent_id, occurred_at);
CREATE INDEX audit_events_by_action ON audit_events (workspace_id, action, occurred_at);
CREATE INDEX audit_events_failed ON audit_events (workspace_id, occurred_at) WHERE outcome = 'failure';

-- A seal covers the events above after_pos, up to last_pos. The oldest one kept may be marked as pruned.
CREATE TABLE audit_seals (
    number    BIGINT PRIMARY KEY,
    after_pos BIGINT NOT NULL,
    last_pos  BIGINT NOT NULL,
    events    BIGINT NOT NULL,
    newest_at BIGINT NOT NULL,
    digest    BYTEA NOT NULL,
    pruned    BYTEA
);

-- Sealed events counted by the ten minutes, so that a page's total needs no scan. The agent_id * stands for all.
CREATE TABLE audit_tallies (
    workspace_id TEXT COLLATE "C" NOT NULL,
    agent_id     TEXT COLLATE "C" NOT NULL,
    period       BIGINT NOT NULL,
    action       TEXT COLLATE "C" NOT NULL,
    outcome      TEXT COLLATE "C" NOT NULL,
    events       BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, agent_id, period, action, outcome)
);

-- How far the sink has been served, and which node is serving it.
CREATE TABLE audit_forwarding (
    id         BIGINT PRIMARY KEY,
    pos        BIGINT NOT NULL,
    holder     TEXT NOT NULL,
    held_until BIGINT NOT NULL
);

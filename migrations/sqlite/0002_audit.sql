CREATE UNIQUE INDEX audit_events_by_id ON audit_events (event_id);
CREATE INDEX audit_events_by_time ON audit_events (workspace_id, occurred_at);
CREATE INDEX audit_events_by_agent ON audit_events (agent_id, occurred_at);
CREATE INDEX audit_events_by_action ON audit_events (workspace_id, action, occurred_at);
CREATE INDEX audit_events_failed ON audit_events (workspace_id, occurred_at) WHERE outcome = 'failure';

-- A seal covers the events above after_pos, up to last_pos. The oldest one kept may be marked as pruned.
CREATE TABLE audit_seals (
    number    INTEGER PRIMARY KEY,
    after_pos INTEGER NOT NULL,
    last_pos  INTEGER NOT NULL,
    events    INTEGER NOT NULL,
    newest_at INTEGER NOT NULL,
    digest    BLOB NOT NULL,
    pruned    BLOB
);

-- Sealed events counted by the ten minutes, so that a page's total needs no scan. The agent_id * stands for all.
CREATE TABLE audit_tallies (
    workspace_id TEXT NOT NULL,
    agent_id     TEXT NOT NULL,
    period       INTEGER NOT NULL,
    action       TEXT NOT NULL,
    outcome      TEXT NOT NULL,
    events       INTEGER NOT NULL,
    PRIMARY KEY (workspace_id, agent_id, period, action, outcome)
) WITHOUT ROWID;

-- How far the sink has been served, and which node is serving it.
CREATE TABLE audit_forwarding (
    id         INTEGER PRIMARY KEY,
    pos        INTEGER NOT NULL,
    holder     TEXT NOT NULL,
    held_until INTEGER NOT NULL
);

-- context and actions are users' JSON. They are text because the digest covers their bytes.
CREATE TABLE proposals (
    id             TEXT COLLATE "C" PRIMARY KEY,
    workspace_id   TEXT COLLATE "C" NOT NULL REFERENCES workspaces (id),
    status         TEXT NOT NULL,
    intent         TEXT NOT NULL,
    context        TEXT,
    actions        TEXT,
    correlation_id TEXT NOT NULL,
    session_id     TEXT NOT NULL,
    proposed_by    TEXT NOT NULL,
    planned_by     TEXT NOT NULL,
    decided_by     TEXT NOT NULL,
    applied_by     TEXT NOT NULL,
    reason         TEXT NOT NULL,
    created_at     BIGINT NOT NULL,
    updated_at     BIGINT NOT NULL,
    expires_at     BIGINT NOT NULL,
    decided_at     BIGINT,
    applied_at     BIGINT
);
CREATE INDEX proposals_by_workspace ON proposals (workspace_id, id, status, expires_at);
CREATE INDEX proposals_by_expiry ON proposals (expires_at) WHERE status IN ('DRAFT', 'VALIDATED', 'APPROVED');

CREATE INDEX event_log_by_age ON event_log (created_at);

CREATE TABLE webhooks (
    id            TEXT COLLATE "C" PRIMARY KEY,
    workspace_id  TEXT COLLATE "C" NOT NULL REFERENCES workspaces (id),
    url           TEXT NOT NULL,
    event_types   TEXT,
    description   TEXT NOT NULL,
    enabled       BOOLEAN NOT NULL,
    sealed_secret BYTEA NOT NULL,
    created_at    BIGINT NOT NULL
);
CREATE INDEX webhooks_by_workspace ON webhooks (workspace_id);

-- The outbox. No foreign keys: deleting a webhook must not fail a change that is adding a row for it.
CREATE TABLE webhook_deliveries (
    id              TEXT COLLATE "C" PRIMARY KEY,
    webhook_id      TEXT COLLATE "C" NOT NULL,
    event_id        TEXT COLLATE "C" NOT NULL,
    event_type      TEXT NOT NULL,
    status          TEXT NOT NULL,
    attempts        TEXT,
    failures        BIGINT NOT NULL,
    turn            BIGINT NOT NULL,
    next_attempt_at BIGINT,
    created_at      BIGINT NOT NULL
);
CREATE INDEX webhook_deliveries_by_webhook ON webhook_deliveries (webhook_id, id);
CREATE INDEX webhook_deliveries_by_event ON webhook_deliveries (event_id);
CREATE INDEX webhook_deliveries_by_age ON webhook_deliveries (created_at);
CREATE INDEX webhook_deliveries_pending ON webhook_deliveries (webhook_id, next_attempt_at) WHERE status = 'pending';
CREATE INDEX webhook_deliveries_dead ON webhook_deliveries (webhook_id) WHERE status = 'dead';

-- input, progress and result are users' JSON.
-- The long columns come last, since SQLite reads a row from its start.
CREATE TABLE tasks (
    id               TEXT PRIMARY KEY,
    workspace_id     TEXT NOT NULL,
    number           INTEGER NOT NULL,
    creator_id       TEXT NOT NULL,
    -- Like claim_key, it starts with the id of the agent that chose it.
    client_key       TEXT,
    fingerprint      TEXT,
    room_id          TEXT,
    created_at       INTEGER NOT NULL,
    queue            TEXT NOT NULL,
    assignee_id      TEXT,
    capability       TEXT,
    priority         INTEGER NOT NULL,
    max_attempts     INTEGER NOT NULL,
    status           TEXT NOT NULL,
    -- Both are set only while the task can be claimed: the workspace and who may claim it, without and with the queue.
    audience         TEXT,
    audience_queue   TEXT,
    -- When the hub must next look at the task by itself.
    due_at           INTEGER,
    size             INTEGER NOT NULL,
    gate             TEXT,
    proposal_id      TEXT,
    not_before       INTEGER,
    attempt          INTEGER NOT NULL,
    holder_id        TEXT,
    claim_key        TEXT,
    started_at       INTEGER,
    stopped_at       INTEGER,
    outcome          TEXT,
    lease            INTEGER NOT NULL,
    failures         INTEGER NOT NULL,
    file_count       INTEGER NOT NULL,
    -- NULL unless some task that depends on this one has yet to be told that it is done.
    told_through     INTEGER,
    updated_at       INTEGER NOT NULL,
    ended_at         INTEGER,
    title            TEXT NOT NULL,
    depends_on       TEXT,
    waiting_for      TEXT,
    attempt_error    TEXT,
    error            TEXT,
    progress         TEXT,
    body             TEXT,
    input            TEXT,
    result           TEXT
);
CREATE UNIQUE INDEX tasks_by_number ON tasks (workspace_id, number);
CREATE INDEX tasks_by_status ON tasks (workspace_id, status, number);
CREATE INDEX tasks_by_queue ON tasks (workspace_id, queue, number);
CREATE INDEX tasks_by_creator ON tasks (creator_id, number);
CREATE INDEX tasks_by_assignee ON tasks (assignee_id, number) WHERE assignee_id IS NOT NULL;
CREATE INDEX tasks_by_room ON tasks (room_id, number) WHERE room_id IS NOT NULL;
CREATE UNIQUE INDEX tasks_by_key ON tasks (client_key) WHERE client_key IS NOT NULL;
CREATE INDEX tasks_by_claim_key ON tasks (claim_key) WHERE claim_key IS NOT NULL;
CREATE INDEX tasks_by_proposal ON tasks (proposal_id) WHERE proposal_id IS NOT NULL;
CREATE INDEX tasks_claimable ON tasks (audience, priority, number) WHERE audience IS NOT NULL;
CREATE INDEX tasks_claimable_by_queue ON tasks (audience_queue, priority, number) WHERE audience_queue IS NOT NULL;
CREATE INDEX tasks_by_due ON tasks (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX tasks_by_end ON tasks (ended_at) WHERE ended_at IS NOT NULL;

-- A task's latest attempt is in its own row, so most tasks have none here.
CREATE TABLE task_attempts (
    task_id    TEXT NOT NULL REFERENCES tasks (id) ON DELETE CASCADE,
    attempt    INTEGER NOT NULL,
    holder_id  TEXT NOT NULL,
    started_at INTEGER NOT NULL,
    stopped_at INTEGER NOT NULL,
    outcome    TEXT NOT NULL,
    error      TEXT NOT NULL,
    PRIMARY KEY (task_id, attempt)
);

CREATE TABLE task_dependencies (
    dependency_id TEXT NOT NULL,
    number        INTEGER NOT NULL,
    task_id       TEXT NOT NULL REFERENCES tasks (id) ON DELETE CASCADE,
    PRIMARY KEY (dependency_id, number)
);
CREATE INDEX task_dependencies_by_task ON task_dependencies (task_id);

-- Outcomes that have yet to be posted in their rooms.
CREATE TABLE task_reports (
    id         TEXT PRIMARY KEY,
    room_id    TEXT NOT NULL,
    creator_id TEXT NOT NULL,
    body       TEXT NOT NULL
);

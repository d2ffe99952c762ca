CREATE TABLE locks (
    id           TEXT PRIMARY KEY,
    workspace_id TEXT NOT NULL,
    namespace    TEXT NOT NULL,
    fence        INTEGER NOT NULL,
    holder_id    TEXT NOT NULL,
    shared       BOOLEAN NOT NULL,
    client_key   TEXT NOT NULL,
    ttl          INTEGER NOT NULL,
    created_at   INTEGER NOT NULL,
    expires_at   INTEGER NOT NULL,
    reason       TEXT NOT NULL,
    paths        TEXT NOT NULL
);
CREATE UNIQUE INDEX locks_by_fence ON locks (workspace_id, fence);
CREATE INDEX locks_by_holder ON locks (holder_id, client_key);

-- The literal start of each path, which finds the few locks that a new one could conflict with.
CREATE TABLE lock_stems (
    workspace_id TEXT NOT NULL,
    stem         TEXT NOT NULL,
    lock_id      TEXT NOT NULL REFERENCES locks (id) ON DELETE CASCADE,
    PRIMARY KEY (workspace_id, stem, lock_id)
);
CREATE INDEX lock_stems_by_lock ON lock_stems (lock_id);

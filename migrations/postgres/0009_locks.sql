CREATE TABLE locks (
    id           TEXT COLLATE "C" PRIMARY KEY,
    workspace_id TEXT COLLATE "C" NOT NULL,
    namespace    TEXT COLLATE "C" NOT NULL,
    fence        BIGINT NOT NULL,
    holder_id    TEXT COLLATE "C" NOT NULL,
    shared       BOOLEAN NOT NULL,
    client_key   TEXT COLLATE "C" NOT NULL,
    ttl          BIGINT NOT NULL,
    created_at   BIGINT NOT NULL,
    expires_at   BIGINT NOT NULL,
    reason       TEXT NOT NULL,
    paths        TEXT NOT NULL
);
CREATE UNIQUE INDEX locks_by_fence ON locks (workspace_id, fence);
CREATE INDEX locks_by_holder ON locks (holder_id, client_key);

-- The literal start of each path, which finds the few locks that a new one could conflict with.
CREATE TABLE lock_stems (
    workspace_id TEXT COLLATE "C" NOT NULL,
    stem         TEXT COLLATE "C" NOT NULL,
    lock_id      TEXT COLLATE "C" NOT NULL REFERENCES locks (id) ON DELETE CASCADE,
    PRIMARY KEY (workspace_id, stem, lock_id)
);
CREATE INDEX lock_stems_by_lock ON lock_stems (lock_id);

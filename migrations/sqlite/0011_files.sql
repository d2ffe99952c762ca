CREATE TABLE files (
    id           TEXT PRIMARY KEY,
    workspace_id TEXT NOT NULL,
    uploader_id  TEXT NOT NULL,
    name         TEXT NOT NULL,
    content_type TEXT NOT NULL,
    size         INTEGER NOT NULL,
    sha256       TEXT NOT NULL,
    state        TEXT NOT NULL,
    location     TEXT NOT NULL,
    created_at   INTEGER NOT NULL,
    expires_at   INTEGER
);
CREATE INDEX files_by_workspace ON files (workspace_id) WHERE state <> 'deleted';
CREATE INDEX files_by_expiry ON files (location, expires_at) WHERE expires_at IS NOT NULL;

-- start is the offset of the chunk's first byte.
CREATE TABLE file_chunks (
    file_id TEXT NOT NULL,
    start   INTEGER NOT NULL,
    bytes   BLOB NOT NULL,
    PRIMARY KEY (file_id, start)
);

CREATE TABLE attachments (
    owner_kind  TEXT NOT NULL,
    owner_id    TEXT NOT NULL,
    ordinal     INTEGER NOT NULL,
    owner_group TEXT NOT NULL,
    file_id     TEXT NOT NULL,
    PRIMARY KEY (owner_kind, owner_id, ordinal)
);
CREATE INDEX attachments_by_file ON attachments (file_id, owner_kind, owner_group);

CREATE TABLE workspace_quotas (
    workspace_id TEXT PRIMARY KEY,
    bytes        INTEGER NOT NULL
);

-- JSON with what few messages have: data, attachments, or the time of erasing. One column keeps the others cheap to read.
ALTER TABLE messages ADD COLUMN extras TEXT;

-- retention is in milliseconds, and 0 follows the hub's default. Messages up to removed_seq are gone.
ALTER TABLE rooms ADD COLUMN retention INTEGER NOT NULL DEFAULT 0;
ALTER TABLE rooms ADD COLUMN removed_seq INTEGER NOT NULL DEFAULT 0;
ALTER TABLE rooms ADD COLUMN erasures INTEGER NOT NULL DEFAULT 0;

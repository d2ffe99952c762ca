CREATE TABLE files (
    id           TEXT COLLATE "C" PRIMARY KEY,
    workspace_id TEXT COLLATE "C" NOT NULL,
    uploader_id  TEXT COLLATE "C" NOT NULL,
    name         TEXT NOT NULL,
    content_type TEXT NOT NULL,
    size         BIGINT NOT NULL,
    sha256       TEXT NOT NULL,
    state        TEXT NOT NULL,
    location     TEXT COLLATE "C" NOT NULL,
    created_at   BIGINT NOT NULL,
    expires_at   BIGINT
);
CREATE INDEX files_by_workspace ON files (workspace_id) WHERE state <> 'deleted';
CREATE INDEX files_by_expiry ON files (location, expires_at) WHERE expires_at IS NOT NULL;

-- start is the offset of the chunk's first byte.
CREATE TABLE file_chunks (
    file_id TEXT COLLATE "C" NOT NULL,
    start   BIGINT NOT NULL,
    bytes   BYTEA NOT NULL,
    PRIMARY KEY (file_id, start)
);

-- Compressing chunks would cost much time and save little.
ALTER TABLE file_chunks ALTER COLUMN bytes SET STORAGE EXTERNAL;

CREATE TABLE attachments (
    owner_kind  TEXT COLLATE "C" NOT NULL,
    owner_id    TEXT COLLATE "C" NOT NULL,
    ordinal     BIGINT NOT NULL,
    owner_group TEXT COLLATE "C" NOT NULL,
    file_id     TEXT COLLATE "C" NOT NULL,
    PRIMARY KEY (owner_kind, owner_id, ordinal)
);
CREATE INDEX attachments_by_file ON attachments (file_id, owner_kind, owner_group);

CREATE TABLE workspace_quotas (
    workspace_id TEXT COLLATE "C" PRIMARY KEY,
    bytes        BIGINT NOT NULL
);

-- JSON with what few messages have: data, attachments, or the time of erasing. One column keeps the others cheap to read.
ALTER TABLE messages ADD COLUMN extras TEXT;

-- retention is in milliseconds, and 0 follows the hub's default. Messages up to removed_seq are gone.
ALTER TABLE rooms ADD COLUMN retention BIGINT NOT NULL DEFAULT 0;
ALTER TABLE rooms ADD COLUMN removed_seq BIGINT NOT NULL DEFAULT 0;
ALTER TABLE rooms ADD COLUMN erasures BIGINT NOT NULL DEFAULT 0;

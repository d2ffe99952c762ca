CREATE TABLE facts (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

-- A counter's row stays locked until commit, so its values appear in order.
CREATE TABLE counters (
    name  TEXT PRIMARY KEY,
    value INTEGER NOT NULL
);

CREATE TABLE notices (
    seq        INTEGER PRIMARY KEY,
    kind       TEXT NOT NULL,
    subject    TEXT NOT NULL,
    created_at INTEGER NOT NULL
);

CREATE TABLE workspaces (
    id         TEXT PRIMARY KEY,
    name       TEXT NOT NULL,
    tier       INTEGER NOT NULL,
    parent_id  TEXT REFERENCES workspaces (id),
    created_at INTEGER NOT NULL,
    deleted_at INTEGER
);
CREATE INDEX workspaces_by_parent ON workspaces (parent_id);
INSERT INTO workspaces (id, name, tier, created_at) VALUES ('default', 'default', 1, unixepoch() * 1000);

-- The row with an empty workspace_id is the switch for every workspace.
CREATE TABLE kill_switches (
    workspace_id TEXT PRIMARY KEY,
    stopped      BOOLEAN NOT NULL,
    by_operator  BOOLEAN NOT NULL,
    changed_by   TEXT NOT NULL,
    changed_at   INTEGER NOT NULL
);

CREATE TABLE agents (
    id             TEXT PRIMARY KEY,
    workspace_id   TEXT NOT NULL REFERENCES workspaces (id),
    name           TEXT NOT NULL,
    display_name   TEXT NOT NULL,
    role           TEXT NOT NULL,
    status         TEXT NOT NULL,
    email          TEXT,
    agent_type     TEXT NOT NULL,
    version        TEXT NOT NULL,
    capabilities   TEXT,
    owner          TEXT NOT NULL,
    deployment_env TEXT NOT NULL,
    created_at     INTEGER NOT NULL,
    updated_at     INTEGER NOT NULL,
    UNIQUE (workspace_id, name),
    UNIQUE (workspace_id, email)
);

CREATE TABLE credentials (
    id             TEXT PRIMARY KEY,
    kind           TEXT NOT NULL,
    workspace_id   TEXT NOT NULL REFERENCES workspaces (id),
    agent_id       TEXT REFERENCES agents (id),
    prefix         TEXT NOT NULL,
    hash           TEXT NOT NULL,
    quick_check    TEXT NOT NULL,
    narrowed       BOOLEAN NOT NULL,
    can_read       BOOLEAN,
    can_write      BOOLEAN,
    generation     INTEGER NOT NULL,
    previous_hash  TEXT,
    previous_until INTEGER,
    created_by     TEXT NOT NULL,
    created_at     INTEGER NOT NULL,
    expires_at     INTEGER,
    revoked_at     INTEGER,
    last_used_at   INTEGER
);
CREATE UNIQUE INDEX credentials_by_prefix ON credentials (prefix) WHERE kind = 'api_token';
CREATE INDEX credentials_by_hash ON credentials (hash);
CREATE INDEX credentials_by_previous_hash ON credentials (previous_hash) WHERE previous_hash IS NOT NULL;
CREATE INDEX credentials_by_owner ON credentials (workspace_id, agent_id);

CREATE TABLE revocations (
    id         TEXT PRIMARY KEY,
    keep_until INTEGER NOT NULL
);

CREATE TABLE signing_keys (
    id              TEXT PRIMARY KEY,
    algorithm       TEXT NOT NULL,
    sealed          BLOB NOT NULL,
    longest_ttl_ms  INTEGER NOT NULL,
    created_at      INTEGER NOT NULL,
    published_until INTEGER
);

CREATE TABLE token_usage (
    agent_id TEXT NOT NULL,
    month    TEXT NOT NULL,
    issued   INTEGER NOT NULL,
    PRIMARY KEY (agent_id, month)
);

-- last_seq is the room's message counter.
CREATE TABLE rooms (
    id              TEXT PRIMARY KEY,
    workspace_id    TEXT NOT NULL REFERENCES workspaces (id),
    slug            TEXT NOT NULL,
    name            TEXT NOT NULL,
    direct          BOOLEAN NOT NULL,
    last_seq        INTEGER NOT NULL,
    max_agent_turns INTEGER NOT NULL,
    agent_turns     INTEGER NOT NULL,
    created_by      TEXT NOT NULL,
    created_at      INTEGER NOT NULL,
    UNIQUE (workspace_id, slug)
);

CREATE TABLE room_members (
    room_id    TEXT NOT NULL REFERENCES rooms (id) ON DELETE CASCADE,
    agent_id   TEXT NOT NULL REFERENCES agents (id),
    joined_at  INTEGER NOT NULL,
    joined_seq INTEGER NOT NULL,
    read_seq   INTEGER NOT NULL,
    PRIMARY KEY (room_id, agent_id)
) WITHOUT ROWID;
CREATE INDEX room_members_by_agent ON room_members (agent_id);

-- Rooms whose messages are still being purged.
CREATE TABLE deleted_rooms (
    id TEXT PRIMARY KEY
);

-- No foreign keys: they would cost a lookup for each message, and make deleting a room one huge transaction.
CREATE TABLE messages (
    pos        INTEGER PRIMARY KEY AUTOINCREMENT,
    id         TEXT NOT NULL,
    room_id    TEXT NOT NULL,
    seq        INTEGER NOT NULL,
    author_id  TEXT NOT NULL,
    body       TEXT NOT NULL,
    mentions   TEXT,
    reply_to   TEXT,
    client_id  TEXT,
    created_at INTEGER NOT NULL
);
CREATE UNIQUE INDEX messages_by_seq ON messages (room_id, seq);
CREATE INDEX messages_by_id ON messages (id);
CREATE UNIQUE INDEX messages_by_client_id ON messages (room_id, author_id, client_id) WHERE client_id IS NOT NULL;

CREATE TABLE message_mentions (
    room_id  TEXT NOT NULL,
    agent_id TEXT NOT NULL,
    seq      INTEGER NOT NULL,
    PRIMARY KEY (room_id, agent_id, seq)
) WITHOUT ROWID;

-- The rowid is messages.pos. The hub splits text into words itself, so the tokenizer only splits at spaces.
CREATE VIRTUAL TABLE message_words USING fts5 (
    words, content = '', contentless_delete = 1, detail = none, tokenize = 'ascii'
);

CREATE TABLE audit_events (
    pos          INTEGER PRIMARY KEY AUTOINCREMENT,
    event_id     TEXT NOT NULL,
    workspace_id TEXT NOT NULL,
    agent_id     TEXT NOT NULL,
    actor_id     TEXT NOT NULL,
    action       TEXT NOT NULL,
    outcome      TEXT NOT NULL,
    ip_address   TEXT NOT NULL,
    user_agent   TEXT NOT NULL,
    metadata     TEXT NOT NULL,
    payload_hash TEXT NOT NULL,
    occurred_at  INTEGER NOT NULL,
    signature    BLOB NOT NULL
);

CREATE TABLE event_log (
    workspace_id TEXT NOT NULL,
    seq          INTEGER NOT NULL,
    id           TEXT NOT NULL UNIQUE,
    event_type   TEXT NOT NULL,
    source       TEXT NOT NULL,
    entity_type  TEXT NOT NULL,
    entity_id    TEXT NOT NULL,
    actor_id     TEXT NOT NULL,
    payload      TEXT NOT NULL,
    created_at   INTEGER NOT NULL,
    PRIMARY KEY (workspace_id, seq)
);

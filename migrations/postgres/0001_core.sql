-- Keys are COLLATE "C": they compare as bytes, which is fast and the same on every server.

CREATE TABLE facts (
    name  TEXT COLLATE "C" PRIMARY KEY,
    value TEXT NOT NULL
);

-- A counter's row stays locked until commit, so its values appear in order.
CREATE TABLE counters (
    name  TEXT COLLATE "C" PRIMARY KEY,
    value BIGINT NOT NULL
);

CREATE TABLE notices (
    seq        BIGINT PRIMARY KEY,
    kind       TEXT NOT NULL,
    subject    TEXT NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE TABLE workspaces (
    id         TEXT COLLATE "C" PRIMARY KEY,
    name       TEXT NOT NULL,
    tier       BIGINT NOT NULL,
    parent_id  TEXT COLLATE "C" REFERENCES workspaces (id),
    created_at BIGINT NOT NULL,
    deleted_at BIGINT
);
CREATE INDEX workspaces_by_parent ON workspaces (parent_id);
INSERT INTO workspaces (id, name, tier, created_at) VALUES ('default', 'default', 1, extract(epoch FROM now()) * 1000);

-- The row with an empty workspace_id is the switch for every workspace.
CREATE TABLE kill_switches (
    workspace_id TEXT COLLATE "C" PRIMARY KEY,
    stopped      BOOLEAN NOT NULL,
    by_operator  BOOLEAN NOT NULL,
    changed_by   TEXT NOT NULL,
    changed_at   BIGINT NOT NULL
);

CREATE TABLE agents (
    id             TEXT COLLATE "C" PRIMARY KEY,
    workspace_id   TEXT COLLATE "C" NOT NULL REFERENCES workspaces (id),
    name           TEXT COLLATE "C" NOT NULL,
    display_name   TEXT NOT NULL,
    role           TEXT NOT NULL,
    status         TEXT NOT NULL,
    email          TEXT COLLATE "C",
    agent_type     TEXT NOT NULL,
    version        TEXT NOT NULL,
    capabilities   TEXT,
    owner          TEXT NOT NULL,
    deployment_env TEXT NOT NULL,
    created_at     BIGINT NOT NULL,
    updated_at     BIGINT NOT NULL,
    UNIQUE (workspace_id, name),
    UNIQUE (workspace_id, email)
);

CREATE TABLE credentials (
    id             TEXT COLLATE "C" PRIMARY KEY,
    kind           TEXT NOT NULL,
    workspace_id   TEXT COLLATE "C" NOT NULL REFERENCES workspaces (id),
    agent_id       TEXT COLLATE "C" REFERENCES agents (id),
    prefix         TEXT COLLATE "C" NOT NULL,
    hash           TEXT COLLATE "C" NOT NULL,
    quick_check    TEXT NOT NULL,
    narrowed       BOOLEAN NOT NULL,
    can_read       BOOLEAN,
    can_write      BOOLEAN,
    generation     BIGINT NOT NULL,
    previous_hash  TEXT COLLATE "C",
    previous_until BIGINT,
    created_by     TEXT NOT NULL,
    created_at     BIGINT NOT NULL,
    expires_at     BIGINT,
    revoked_at     BIGINT,
    last_used_at   BIGINT
);
CREATE UNIQUE INDEX credentials_by_prefix ON credentials (prefix) WHERE kind = 'api_token';
CREATE INDEX credentials_by_hash ON credentials (hash);
CREATE INDEX credentials_by_previous_hash ON credentials (previous_hash) WHERE previous_hash IS NOT NULL;
CREATE INDEX credentials_by_owner ON credentials (workspace_id, agent_id);

CREATE TABLE revocations (
    id         TEXT COLLATE "C" PRIMARY KEY,
    keep_until BIGINT NOT NULL
);

CREATE TABLE signing_keys (
    id              TEXT COLLATE "C" PRIMARY KEY,
    algorithm       TEXT NOT NULL,
    sealed          BYTEA NOT NULL,
    longest_ttl_ms  BIGINT NOT NULL,
    created_at      BIGINT NOT NULL,
    published_until BIGINT
);

CREATE TABLE token_usage (
    agent_id TEXT COLLATE "C" NOT NULL,
    month    TEXT COLLATE "C" NOT NULL,
    issued   BIGINT NOT NULL,
    PRIMARY KEY (agent_id, month)
);

-- last_seq is the room's message counter.
CREATE TABLE rooms (
    id              TEXT COLLATE "C" PRIMARY KEY,
    workspace_id    TEXT COLLATE "C" NOT NULL REFERENCES workspaces (id),
    slug            TEXT COLLATE "C" NOT NULL,
    name            TEXT NOT NULL,
    direct          BOOLEAN NOT NULL,
    last_seq        BIGINT NOT NULL,
    max_agent_turns BIGINT NOT NULL,
    agent_turns     BIGINT NOT NULL,
    created_by      TEXT NOT NULL,
    created_at      BIGINT NOT NULL,
    UNIQUE (workspace_id, slug)
) WITH (fillfactor = 50);

-- Each room has five numbers: the last_seq, agent_turns and max_agent_turns that the hub expects, and the
-- last_seq and agent_turns to set. Raising an error lets the hub send its COMMIT without waiting for an answer.
CREATE FUNCTION move_heads(ids TEXT[], numbers BIGINT[]) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    room TEXT;
    i    INTEGER := 0;
BEGIN
    FOREACH room IN ARRAY ids LOOP
        UPDATE rooms SET last_seq = numbers[i + 4], agent_turns = numbers[i + 5]
        WHERE id = room AND last_seq = numbers[i + 1] AND agent_turns = numbers[i + 2] AND max_agent_turns = numbers[i + 3];
        IF NOT FOUND THEN
            RAISE 'the room % has changed meanwhile; this is harmless, and the hub tries again', room;
        END IF;
        i := i + 5;
    END LOOP;
END $$;

CREATE TABLE room_members (
    room_id    TEXT COLLATE "C" NOT NULL REFERENCES rooms (id) ON DELETE CASCADE,
    agent_id   TEXT COLLATE "C" NOT NULL REFERENCES agents (id),
    joined_at  BIGINT NOT NULL,
    joined_seq BIGINT NOT NULL,
    read_seq   BIGINT NOT NULL,
    PRIMARY KEY (room_id, agent_id)
);
CREATE INDEX room_members_by_agent ON room_members (agent_id);

-- Rooms whose messages are still being purged.
CREATE TABLE deleted_rooms (
    id TEXT COLLATE "C" PRIMARY KEY
);

-- No foreign keys: they would cost a lookup for each message, and make deleting a room one huge transaction.
CREATE TABLE messages (
    pos        BIGINT GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY,
    id         TEXT COLLATE "C" NOT NULL,
    room_id    TEXT COLLATE "C" NOT NULL,
    seq        BIGINT NOT NULL,
    author_id  TEXT COLLATE "C" NOT NULL,
    body       TEXT NOT NULL,
    mentions   TEXT,
    reply_to   TEXT,
    client_id  TEXT COLLATE "C",
    created_at BIGINT NOT NULL
);
CREATE UNIQUE INDEX messages_by_seq ON messages (room_id, seq);
CREATE INDEX messages_by_id ON messages (id);
CREATE UNIQUE INDEX messages_by_client_id ON messages (room_id, author_id, client_id) WHERE client_id IS NOT NULL;

CREATE TABLE message_mentions (
    room_id  TEXT COLLATE "C" NOT NULL,
    agent_id TEXT COLLATE "C" NOT NULL,
    seq      BIGINT NOT NULL,
    PRIMARY KEY (room_id, agent_id, seq)
);

-- pos is messages.pos. The hub splits text into words itself.
CREATE TABLE message_words (
    pos   BIGINT PRIMARY KEY,
    words TSVECTOR NOT NULL
);
CREATE INDEX message_words_by_word ON message_words USING gin (words);

CREATE TABLE audit_events (
    pos          BIGINT GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY,
    event_id     TEXT COLLATE "C" NOT NULL,
    workspace_id TEXT COLLATE "C" NOT NULL,
    agent_id     TEXT COLLATE "C" NOT NULL,
    actor_id     TEXT NOT NULL,
    action       TEXT COLLATE "C" NOT NULL,
    outcome      TEXT NOT NULL,
    ip_address   TEXT NOT NULL,
    user_agent   TEXT NOT NULL,
    metadata     TEXT NOT NULL,
    payload_hash TEXT NOT NULL,
    occurred_at  BIGINT NOT NULL,
    signature    BYTEA NOT NULL
);

CREATE TABLE event_log (
    workspace_id TEXT COLLATE "C" NOT NULL,
    seq          BIGINT NOT NULL,
    id           TEXT COLLATE "C" NOT NULL UNIQUE,
    event_type   TEXT COLLATE "C" NOT NULL,
    source       TEXT NOT NULL,
    entity_type  TEXT NOT NULL,
    entity_id    TEXT NOT NULL,
    actor_id     TEXT NOT NULL,
    payload      TEXT NOT NULL,
    created_at   BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, seq)
);

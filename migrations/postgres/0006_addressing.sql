-- A message is addressed to those it mentions, to the other agent of a direct room, and to the author that it answers.
CREATE TABLE message_addressees (
    room_id  TEXT COLLATE "C" NOT NULL,
    agent_id TEXT COLLATE "C" NOT NULL,
    seq      BIGINT NOT NULL,
    PRIMARY KEY (room_id, agent_id, seq)
);

-- Only the inbox asks, so only unread messages need a row.
INSERT INTO message_addressees (room_id, agent_id, seq)
SELECT member.room_id, member.agent_id, mention.seq
FROM room_members AS member
JOIN message_mentions AS mention ON mention.room_id = member.room_id AND mention.agent_id = member.agent_id AND mention.seq > member.read_seq
UNION
SELECT member.room_id, member.agent_id, m.seq
FROM rooms CROSS JOIN room_members AS member CROSS JOIN messages AS m
WHERE rooms.direct AND member.room_id = rooms.id AND m.room_id = rooms.id AND m.seq > member.read_seq AND m.author_id <> member.agent_id
UNION
SELECT member.room_id, member.agent_id, m.seq
FROM messages AS m CROSS JOIN messages AS answered CROSS JOIN room_members AS member
WHERE m.reply_to IS NOT NULL AND answered.id = m.reply_to COLLATE "C" AND answered.author_id <> m.author_id
  AND member.room_id = m.room_id AND member.agent_id = answered.author_id AND m.seq > member.read_seq;

CREATE TABLE inbox_cursors (
    agent_id  TEXT COLLATE "C" NOT NULL,
    id        TEXT COLLATE "C" NOT NULL,
    positions TEXT NOT NULL,
    PRIMARY KEY (agent_id, id)
);

CREATE TABLE agent_activity (
    agent_id   TEXT COLLATE "C" PRIMARY KEY,
    request_at BIGINT,
    socket_at  BIGINT,
    state      TEXT NOT NULL,
    note       TEXT NOT NULL,
    room_id    TEXT NOT NULL,
    expires_at BIGINT
);

CREATE TABLE room_owners (
    room_id  TEXT COLLATE "C" PRIMARY KEY REFERENCES rooms (id) ON DELETE CASCADE,
    agent_id TEXT COLLATE "C" NOT NULL REFERENCES agents (id)
);
CREATE INDEX room_owners_by_agent ON room_owners (agent_id);

CREATE TABLE room_policies (
    workspace_id TEXT COLLATE "C" PRIMARY KEY REFERENCES workspaces (id),
    owned_rooms  BOOLEAN NOT NULL
);

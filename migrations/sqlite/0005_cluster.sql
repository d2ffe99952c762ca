CREATE TABLE nodes (
    id      TEXT PRIMARY KEY,
    version INTEGER NOT NULL,
    base    INTEGER NOT NULL
);

-- A spot that was left keeps its row until the node's next whole report, so that the others learn of it.
CREATE TABLE presence (
    node_id  TEXT NOT NULL REFERENCES nodes (id) ON DELETE CASCADE,
    room_id  TEXT NOT NULL,
    agent_id TEXT NOT NULL,
    taken    BOOLEAN NOT NULL,
    version  INTEGER NOT NULL,
    PRIMARY KEY (node_id, room_id, agent_id)
);
CREATE INDEX presence_by_version ON presence (node_id, version);

CREATE TABLE nodes (
    id      TEXT COLLATE "C" PRIMARY KEY,
    version BIGINT NOT NULL,
    base    BIGINT NOT NULL
) WITH (fillfactor = 50);

-- A spot that was left keeps its row until the node's next whole report, so that the others learn of it.
CREATE TABLE presence (
    node_id  TEXT COLLATE "C" NOT NULL REFERENCES nodes (id) ON DELETE CASCADE,
    room_id  TEXT COLLATE "C" NOT NULL,
    agent_id TEXT COLLATE "C" NOT NULL,
    taken    BOOLEAN NOT NULL,
    version  BIGINT NOT NULL,
    PRIMARY KEY (node_id, room_id, agent_id)
);
CREATE INDEX presence_by_version ON presence (node_id, version);

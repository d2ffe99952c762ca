CREATE TABLE rate_limits (
    agent_id                 TEXT COLLATE "C" PRIMARY KEY REFERENCES agents (id) ON DELETE CASCADE,
    unlimited                BOOLEAN NOT NULL,
    requests_per_minute      INTEGER NOT NULL,
    socket_events_per_second INTEGER NOT NULL,
    max_sockets              INTEGER NOT NULL
);

CREATE TABLE credential_limits (
    credential_id          TEXT COLLATE "C" PRIMARY KEY REFERENCES credentials (id) ON DELETE CASCADE,
    scope                  TEXT NOT NULL,
    rotated_by             TEXT NOT NULL,
    first_valid_generation BIGINT NOT NULL
);

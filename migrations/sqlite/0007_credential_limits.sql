CREATE TABLE credential_limits (
    credential_id          TEXT PRIMARY KEY REFERENCES credentials (id) ON DELETE CASCADE,
    scope                  TEXT NOT NULL,
    rotated_by             TEXT NOT NULL,
    first_valid_generation INTEGER NOT NULL
);

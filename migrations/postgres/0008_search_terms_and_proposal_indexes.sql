-- pos is messages.pos. No index is ordered by pos alone, so no plan can walk through other workspaces' rows.
CREATE TABLE message_terms (
    workspace_id TEXT COLLATE "C" NOT NULL,
    pos          BIGINT NOT NULL,
    room_id      TEXT COLLATE "C" NOT NULL,
    terms        TSVECTOR NOT NULL,
    PRIMARY KEY (workspace_id, pos)
);
CREATE INDEX message_terms_by_pos ON message_terms USING hash (pos);
-- Every search reads the whole pending list, so it is kept short.
CREATE INDEX message_terms_by_term ON message_terms USING gin (terms) WITH (gin_pending_list_limit = 512);

-- New messages go to message_terms. Those in message_words move there in the background, and are found where they are until then.
INSERT INTO counters (name, value) SELECT 'search terms', value FROM counters WHERE name = 'search';
INSERT INTO counters (name, value) SELECT 'search words', value FROM counters WHERE name = 'search';

CREATE INDEX proposals_open_by_proposer ON proposals (workspace_id, proposed_by, expires_at) WHERE status IN ('DRAFT', 'VALIDATED', 'APPROVED');
CREATE INDEX proposals_ended_by_age ON proposals (updated_at) WHERE status IN ('APPLIED', 'REJECTED', 'EXPIRED');

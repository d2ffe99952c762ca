-- The rowid is messages.pos. The hub splits text into terms itself, so the tokenizer only splits at spaces.
CREATE VIRTUAL TABLE message_terms USING fts5 (
    terms, content = '', contentless_delete = 1, detail = none, tokenize = 'ascii'
);

-- New messages go to message_terms. Those in message_words move there in the background, and are found where they are until then.
INSERT INTO counters (name, value) SELECT 'search terms', value FROM counters WHERE name = 'search';
INSERT INTO counters (name, value) SELECT 'search words', value FROM counters WHERE name = 'search';

CREATE INDEX proposals_open_by_proposer ON proposals (workspace_id, proposed_by, expires_at) WHERE status IN ('DRAFT', 'VALIDATED', 'APPROVED');
CREATE INDEX proposals_ended_by_age ON proposals (updated_at) WHERE status IN ('APPLIED', 'REJECTED', 'EXPIRED');

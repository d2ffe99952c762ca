package sqlstore

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

type credentialRow struct {
	bun.BaseModel `bun:"table:credentials"`

	ID            string `bun:",pk"`
	Kind          identity.CredentialKind
	WorkspaceID   string
	AgentID       string `bun:",nullzero"`
	Prefix        string
	Hash          string
	QuickCheck    string
	Narrowed      bool
	CanRead       *bool
	CanWrite      *bool
	Generation    int
	PreviousHash  string `bun:",nullzero"`
	PreviousUntil millis
	CreatedBy     string
	CreatedAt     millis
	ExpiresAt     millis
	RevokedAt     millis
	LastUsedAt    millis
}

func newCredentialRow(c identity.Credential) *credentialRow {
	return &credentialRow{
		ID: c.ID, Kind: c.Kind, WorkspaceID: c.WorkspaceID, AgentID: c.AgentID, Prefix: c.Prefix,
		Hash: c.Hash, QuickCheck: c.QuickCheck, Narrowed: c.Grant.Narrowed, CanRead: c.Grant.Read, CanWrite: c.Grant.Write,
		Generation: c.Generation, PreviousHash: c.PreviousHash, PreviousUntil: toMillis(c.PreviousUntil),
		CreatedBy: c.CreatedBy, CreatedAt: toMillis(c.CreatedAt), ExpiresAt: toMillis(c.ExpiresAt),
		RevokedAt: toMillis(c.RevokedAt), LastUsedAt: toMillis(c.LastUsedAt),
	}
}

func (r credentialRow) credential() identity.Credential {
	return identity.Credential{
		ID: r.ID, Kind: r.Kind, WorkspaceID: r.WorkspaceID, AgentID: r.AgentID, Prefix: r.Prefix,
		Hash: r.Hash, QuickCheck: r.QuickCheck, Grant: identity.Grant{Narrowed: r.Narrowed, Read: r.CanRead, Write: r.CanWrite},
		Generation: r.Generation, PreviousHash: r.PreviousHash, PreviousUntil: r.PreviousUntil.time(),
		CreatedBy: r.CreatedBy, CreatedAt: r.CreatedAt.time(), ExpiresAt: r.ExpiresAt.time(),
		RevokedAt: r.RevokedAt.time(), LastUsedAt: r.LastUsedAt.time(),
	}
}

type credentials struct{ *Store }

func (s credentials) Create(ctx context.Context, c identity.Credential) (bool, error) {
	return s.insertNew(ctx, newCredentialRow(c))
}

func (s credentials) Get(ctx context.Context, id string) (identity.Credential, error) {
	return s.one(ctx, s.selectByID(ctx, "id", id))
}

func (s credentials) ByPrefix(ctx context.Context, prefix string) (identity.Credential, error) {
	return s.one(ctx, s.db(ctx).NewSelect().Where("kind = 'api_token' AND prefix = ?", prefix))
}

func (s credentials) ByHash(ctx context.Context, hash string) (identity.Credential, error) {
	return s.one(ctx, s.db(ctx).NewSelect().Where("hash = ?0 OR previous_hash = ?0", hash))
}

func (s credentials) one(ctx context.Context, query *bun.SelectQuery) (identity.Credential, error) {
	var row credentialRow
	err := s.scan(ctx, query.Model(&row))
	return row.credential(), orMissing(err, identity.ErrCredentialNotFound)
}

func (s credentials) List(ctx context.Context, filter ports.CredentialFilter, page ports.Page) ([]identity.Credential, int, error) {
	var rows []credentialRow
	query := s.db(ctx).NewSelect().Model(&rows).Where("workspace_id = ?", filter.WorkspaceID).Order("id")
	whereSet(query, "agent_id", filter.AgentID)
	whereSet(query, "kind", filter.Kind)
	if filter.Revoked != nil {
		query.Where("(revoked_at IS NOT NULL) = ?", *filter.Revoked)
	}
	if filter.Expired != nil {
		query.Where("(expires_at IS NOT NULL AND expires_at <= ?) = ?", toMillis(time.Now()), *filter.Expired)
	}
	total, err := s.scanPage(ctx, query, page)
	return convert(rows, credentialRow.credential), total, err
}

func (s credentials) Update(ctx context.Context, c identity.Credential) error {
	return s.exec(ctx, s.db(ctx).NewUpdate().Model(newCredentialRow(c)).ExcludeColumn("last_used_at").WherePK())
}

// Touch locks rows in the order of their ids. Revoking several credentials uses the same order, so the two cannot deadlock.
func (s credentials) Touch(ctx context.Context, usedAt map[string]time.Time) error {
	for _, id := range slices.Sorted(maps.Keys(usedAt)) {
		err := s.exec(ctx, s.db(ctx).NewRaw(
			"UPDATE credentials SET last_used_at = ?0 WHERE id = ?1 AND coalesce(last_used_at, 0) < ?0", toMillis(usedAt[id]), id))
		if err != nil {
			return err
		}
	}
	return nil
}

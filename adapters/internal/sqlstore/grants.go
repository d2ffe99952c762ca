package sqlstore

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/grant"
	"github.com/agenthub-go/agenthub/domain/identity"
)

type grantRow struct {
	bun.BaseModel `bun:"table:browser_grants"`

	ID           string `bun:",pk"`
	WorkspaceID  string
	AgentID      string
	PersonID     string
	ParentID     string
	ClientID     string
	ClientName   string
	RedirectURI  string
	Resource     string
	Scope        string
	Challenge    string
	CodeHash     string
	FamilyHash   string `bun:",nullzero"`
	RefreshHash  string
	PreviousHash string
	Salt         string
	CreatedAt    millis
	RefreshedAt  millis
	ExpiresAt    millis
}

func (r grantRow) grant() grant.Grant {
	scopes, _ := identity.ParseScopes(r.Scope) // an unknown name grants nothing
	return grant.Grant{
		ID: r.ID, WorkspaceID: r.WorkspaceID, AgentID: r.AgentID, PersonID: r.PersonID, ParentID: r.ParentID,
		ClientID: r.ClientID, ClientName: r.ClientName, RedirectURI: r.RedirectURI, Resource: r.Resource, Scopes: scopes,
		Challenge: r.Challenge, CodeHash: r.CodeHash, FamilyHash: r.FamilyHash, RefreshHash: r.RefreshHash, PreviousHash: r.PreviousHash, Salt: r.Salt,
		CreatedAt: r.CreatedAt.time(), RefreshedAt: r.RefreshedAt.time(), ExpiresAt: r.ExpiresAt.time(),
	}
}

type clientRow struct {
	bun.BaseModel `bun:"table:oauth_clients"`

	ID           string `bun:",pk"`
	Name         string
	RedirectURIs textList `bun:"redirect_uris"`
	Used         bool
	ExpiresAt    millis
}

type grants struct{ *Store }

func (s grants) Put(ctx context.Context, g grant.Grant) error {
	row := &grantRow{
		ID: g.ID, WorkspaceID: g.WorkspaceID, AgentID: g.AgentID, PersonID: g.PersonID, ParentID: g.ParentID,
		ClientID: g.ClientID, ClientName: g.ClientName, RedirectURI: g.RedirectURI, Resource: g.Resource, Scope: g.Scopes.String(),
		Challenge: g.Challenge, CodeHash: g.CodeHash, FamilyHash: g.FamilyHash, RefreshHash: g.RefreshHash, PreviousHash: g.PreviousHash, Salt: g.Salt,
		CreatedAt: toMillis(g.CreatedAt), RefreshedAt: toMillis(g.RefreshedAt), ExpiresAt: toMillis(g.ExpiresAt),
	}
	return s.exec(ctx, s.db(ctx).NewInsert().Model(row).On("CONFLICT (id) DO UPDATE").Returning("NULL"))
}

func (s grants) Get(ctx context.Context, id string) (grant.Grant, error) {
	return s.one(ctx, "id = ?", id)
}

func (s grants) ByCode(ctx context.Context, codeHash string) (grant.Grant, error) {
	return s.one(ctx, "code_hash = ?", codeHash)
}

func (s grants) ByFamily(ctx context.Context, familyHash string) (grant.Grant, error) {
	return s.one(ctx, "family_hash = ?", familyHash)
}

func (s grants) one(ctx context.Context, condition, value string) (grant.Grant, error) {
	var row grantRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&row).Where(condition, value))
	return row.grant(), orMissing(err, grant.ErrNotFound)
}

func (s grants) Of(ctx context.Context, agentID string) ([]grant.Grant, error) {
	var rows []grantRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Where("agent_id = ?0 OR person_id = ?0", agentID).Order("id"))
	return convert(rows, grantRow.grant), err
}

func (s grants) Delete(ctx context.Context, id string) error {
	return s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM browser_grants WHERE id = ?", id))
}

func (s grants) PutClient(ctx context.Context, c grant.Client) error {
	row := &clientRow{ID: c.ID, Name: c.Name, RedirectURIs: c.RedirectURIs, Used: c.Used, ExpiresAt: toMillis(c.ExpiresAt)}
	return s.exec(ctx, s.db(ctx).NewInsert().Model(row).On("CONFLICT (id) DO UPDATE").Returning("NULL"))
}

func (s grants) Client(ctx context.Context, id string) (grant.Client, error) {
	var r clientRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&r).Where("id = ?", id))
	return grant.Client{ID: r.ID, Name: r.Name, RedirectURIs: r.RedirectURIs, Used: r.Used, ExpiresAt: r.ExpiresAt.time()},
		orMissing(err, grant.ErrClientNotFound)
}

func (s grants) TrimClients(ctx context.Context, keep int) error {
	return s.exec(ctx, s.db(ctx).NewRaw(`
		DELETE FROM oauth_clients WHERE used = FALSE AND expires_at <= (
			SELECT expires_at FROM oauth_clients WHERE used = FALSE ORDER BY expires_at DESC LIMIT 1 OFFSET ?)`, keep))
}

func (s grants) Prune(ctx context.Context, before time.Time) error {
	if err := s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM browser_grants WHERE expires_at < ?", toMillis(before))); err != nil {
		return err
	}
	return s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM oauth_clients WHERE expires_at < ?", toMillis(before)))
}

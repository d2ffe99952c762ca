package sqlstore

import (
	"context"
	"slices"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/identity"
)

type credentialLimitsRow struct {
	bun.BaseModel `bun:"table:credential_limits"`

	CredentialID         string `bun:",pk"`
	Scope                string
	RotatedBy            string
	FirstValidGeneration int
}

type credentialLimits struct{ *Store }

func (s credentialLimits) Put(ctx context.Context, credentialID string, limits identity.Limits) error {
	row := &credentialLimitsRow{
		CredentialID: credentialID, Scope: limits.Scopes.String(), RotatedBy: limits.RotatedBy, FirstValidGeneration: limits.FirstValidGeneration,
	}
	return s.exec(ctx, s.db(ctx).NewInsert().Model(row).On("CONFLICT (credential_id) DO UPDATE").Returning("NULL"))
}

func (s credentialLimits) Find(ctx context.Context, credentialIDs []string) (map[string]identity.Limits, error) {
	found := map[string]identity.Limits{}
	for ids := range slices.Chunk(credentialIDs, chunkSize) {
		var rows []credentialLimitsRow
		if err := s.scan(ctx, s.selectByID(ctx, "credential_id", ids...).Model(&rows)); err != nil {
			return nil, err
		}
		for _, row := range rows {
			scopes, _ := identity.ParseScopes(row.Scope) // an unknown name grants nothing
			found[row.CredentialID] = identity.Limits{Scopes: scopes, RotatedBy: row.RotatedBy, FirstValidGeneration: row.FirstValidGeneration}
		}
	}
	return found, nil
}

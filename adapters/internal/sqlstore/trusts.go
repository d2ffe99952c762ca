package sqlstore

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/trust"
)

type trustRow struct {
	bun.BaseModel `bun:"table:trusts"`

	CredentialID string `bun:",pk"`
	Issuer       string
	Subject      string
	Audience     string
	Claims       string
	Scope        string
}

type trusts struct{ *Store }

func (s trusts) Add(ctx context.Context, credentialID string, rule trust.Trust) error {
	claims, _ := json.Marshal(rule.Claims) // a map of strings always encodes
	return s.exec(ctx, s.db(ctx).NewInsert().Model(&trustRow{
		CredentialID: credentialID, Issuer: rule.Issuer, Subject: rule.Subject, Audience: rule.Audience, Claims: string(claims), Scope: rule.Scopes.String(),
	}))
}

func (s trusts) Find(ctx context.Context, credentialIDs []string) (map[string]trust.Trust, error) {
	found := map[string]trust.Trust{}
	for ids := range slices.Chunk(credentialIDs, chunkSize) {
		var rows []trustRow
		if err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Where("credential_id IN (?)", bun.List(ids))); err != nil {
			return nil, err
		}
		for _, row := range rows {
			rule := trust.Trust{Issuer: row.Issuer, Subject: row.Subject, Audience: row.Audience}
			rule.Scopes, _ = identity.ParseScopes(row.Scope)
			if err := json.Unmarshal([]byte(row.Claims), &rule.Claims); err != nil {
				return nil, err
			}
			found[row.CredentialID] = rule
		}
	}
	return found, nil
}

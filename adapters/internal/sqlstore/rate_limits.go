package sqlstore

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/identity"
)

type rateLimitsRow struct {
	bun.BaseModel `bun:"table:rate_limits"`

	AgentID string `bun:",pk"`
	identity.RateLimits
}

type rateLimits struct{ *Store }

func (s rateLimits) Put(ctx context.Context, agentID string, limits identity.RateLimits) error {
	if limits == (identity.RateLimits{}) {
		return s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM rate_limits WHERE agent_id = ?", agentID))
	}
	row := &rateLimitsRow{AgentID: agentID, RateLimits: limits}
	return s.exec(ctx, s.db(ctx).NewInsert().Model(row).On("CONFLICT (agent_id) DO UPDATE").Returning("NULL"))
}

func (s rateLimits) Get(ctx context.Context, agentID string) (identity.RateLimits, error) {
	var row rateLimitsRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&row).Where("agent_id = ?", agentID))
	return row.RateLimits, orMissing(err, nil)
}

func (s rateLimits) All(ctx context.Context) (map[string]identity.RateLimits, error) {
	var rows []rateLimitsRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows))
	all := make(map[string]identity.RateLimits, len(rows))
	for _, row := range rows {
		all[row.AgentID] = row.RateLimits
	}
	return all, err
}

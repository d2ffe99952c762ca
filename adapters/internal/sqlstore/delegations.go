package sqlstore

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/identity"
)

type delegationRow struct {
	bun.BaseModel `bun:"table:delegations"`

	ID           string `bun:",pk"`
	CredentialID string
	ParentIDs    textList `bun:"parent_ids"`
	Actors       textList
	RoomIDs      textList `bun:"room_ids"`
	ExpiresAt    millis
}

type delegations struct{ *Store }

func (s delegations) Add(ctx context.Context, d identity.Delegation) error {
	return s.exec(ctx, s.db(ctx).NewInsert().Model(&delegationRow{
		ID: d.ID, CredentialID: d.CredentialID, ParentIDs: d.ParentIDs, Actors: d.Actors, RoomIDs: d.RoomIDs, ExpiresAt: toMillis(d.ExpiresAt),
	}).Returning("NULL"))
}

func (s delegations) Get(ctx context.Context, id string) (identity.Delegation, error) {
	var r delegationRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&r).Where("id = ?", id))
	return identity.Delegation{
		ID: r.ID, CredentialID: r.CredentialID, ParentIDs: r.ParentIDs, Actors: r.Actors, RoomIDs: r.RoomIDs, ExpiresAt: r.ExpiresAt.time(),
	}, orMissing(err, identity.ErrTokenNotFound)
}

func (s delegations) Prune(ctx context.Context, before time.Time) (bool, error) {
	count, err := s.execCount(ctx, s.db(ctx).NewRaw(
		"DELETE FROM delegations WHERE id IN (SELECT id FROM delegations WHERE expires_at < ? LIMIT ?)", toMillis(before), chunkSize))
	return count == chunkSize, err
}

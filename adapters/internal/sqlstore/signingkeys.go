package sqlstore

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/identity"
)

type signingKeyRow struct {
	bun.BaseModel `bun:"table:signing_keys"`

	ID             string
	Algorithm      identity.Algorithm
	Sealed         []byte
	LongestTTL     int64 `bun:"longest_ttl_ms"`
	CreatedAt      millis
	PublishedUntil millis
}

type signingKeys struct{ *Store }

func (s signingKeys) List(ctx context.Context) ([]identity.SigningKey, error) {
	var rows []signingKeyRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Order("created_at", "id"))
	return convert(rows, func(r signingKeyRow) identity.SigningKey {
		return identity.SigningKey{
			ID: r.ID, Algorithm: r.Algorithm, Sealed: r.Sealed, LongestTTL: time.Duration(r.LongestTTL) * time.Millisecond,
			CreatedAt: r.CreatedAt.time(), PublishedUntil: r.PublishedUntil.time(),
		}
	}), err
}

func (s signingKeys) Put(ctx context.Context, k identity.SigningKey) error {
	row := signingKeyRow{
		ID: k.ID, Algorithm: k.Algorithm, Sealed: k.Sealed, LongestTTL: k.LongestTTL.Milliseconds(),
		CreatedAt: toMillis(k.CreatedAt), PublishedUntil: toMillis(k.PublishedUntil),
	}
	return s.exec(ctx, s.db(ctx).NewInsert().Model(&row).On("CONFLICT (id) DO UPDATE"))
}

func (s signingKeys) Delete(ctx context.Context, id string) error {
	return s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM signing_keys WHERE id = ?", id))
}

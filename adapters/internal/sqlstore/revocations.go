package sqlstore

import (
	"context"
	"time"

	"github.com/uptrace/bun"
)

type revocationRow struct {
	bun.BaseModel `bun:"table:revocations"`

	ID        string
	KeepUntil millis
}

type revocations struct{ *Store }

func (s revocations) Add(ctx context.Context, id string, until time.Time) (bool, error) {
	return s.insertNew(ctx, &revocationRow{ID: id, KeepUntil: toMillis(until)})
}

func (s revocations) Has(ctx context.Context, id string) (bool, error) {
	var rows []revocationRow
	err := s.scan(ctx, s.selectByID(ctx, "id", id).Model(&rows))
	return len(rows) > 0, err
}

func (s revocations) Prune(ctx context.Context, now time.Time) error {
	return s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM revocations WHERE keep_until < ?", toMillis(now)))
}

package sqlstore

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/ports"
)

const noticeCounter = "notices"

type noticeRow struct {
	bun.BaseModel `bun:"table:notices"`

	Seq       int64
	Kind      ports.NoticeKind
	Subject   string
	CreatedAt millis
}

type notices struct{ *Store }

func (s notices) Append(ctx context.Context, list []ports.Notice) (int64, error) {
	last, err := s.addToCounter(ctx, noticeCounter, int64(len(list)))
	if err != nil {
		return 0, err
	}
	seq, now := last-int64(len(list)), toMillis(time.Now())
	rows := convert(list, func(n ports.Notice) noticeRow {
		seq++
		return noticeRow{Seq: seq, Kind: n.Kind, Subject: n.Subject, CreatedAt: now}
	})
	return last, s.exec(ctx, s.db(ctx).NewInsert().Model(&rows))
}

func (s notices) After(ctx context.Context, seq int64, limit int) ([]ports.Notice, error) {
	var rows []noticeRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Where("seq > ?", seq).Order("seq").Limit(int64(limit)))
	return convert(rows, func(r noticeRow) ports.Notice {
		return ports.Notice{Seq: r.Seq, Kind: r.Kind, Subject: r.Subject}
	}), err
}

func (s notices) Last(ctx context.Context) (int64, error) { return s.counter(ctx, noticeCounter) }

// Prune deletes by seq, not by time, so that differences between the nodes' clocks cannot leave gaps.
func (s notices) Prune(ctx context.Context, before time.Time) error {
	return s.exec(ctx, s.db(ctx).NewRaw(`
		DELETE FROM notices
		WHERE seq <= (SELECT max(seq) FROM notices WHERE created_at < ?) AND seq < (SELECT max(seq) FROM notices)`,
		toMillis(before)))
}

package sqlstore

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/audit"
)

// chainCounter is used only as a lock, so that one node at a time seals or prunes.
const chainCounter = "audit chain"

type sealRow struct {
	bun.BaseModel `bun:"table:audit_seals"`

	Number   int64
	AfterPos int64
	LastPos  int64
	Events   int
	NewestAt millis
	Digest   []byte
	Pruned   []byte
}

func (r sealRow) seal() audit.Seal {
	return audit.Seal{
		Number: r.Number, After: r.AfterPos, Last: r.LastPos, Events: r.Events, NewestAt: r.NewestAt.time(), Digest: r.Digest, Pruned: r.Pruned,
	}
}

type auditChain struct{ *Store }

func (s auditChain) Unsealed(ctx context.Context, after int64, limit int) ([]audit.Link, error) {
	settled, err := s.stablePosition(ctx, "audit_events", after)
	if err != nil || settled <= after {
		return nil, err
	}
	var rows []auditRow
	err = s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Column("pos", "occurred_at", "signature").
		Where("pos > ? AND pos <= ?", after, settled).Order("pos").Limit(int64(limit)))
	return convert(rows, func(r auditRow) audit.Link {
		return audit.Link{Position: r.Pos, At: r.OccurredAt.time(), Signature: r.Signature}
	}), err
}

func (s auditChain) Add(ctx context.Context, seal audit.Seal) (bool, error) {
	if _, err := s.addToCounter(ctx, chainCounter, 0); err != nil {
		return false, err
	}
	if last, err := s.Last(ctx); err != nil || last.Number >= seal.Number {
		return false, err
	}
	row := sealRow{
		Number: seal.Number, AfterPos: seal.After, LastPos: seal.Last, Events: seal.Events, NewestAt: toMillis(seal.NewestAt), Digest: seal.Digest,
	}
	if err := s.exec(ctx, s.db(ctx).NewInsert().Model(&row)); err != nil {
		return false, err
	}
	return true, s.addTallies(ctx, seal.After, seal.Last, +1)
}

func (s auditChain) Last(ctx context.Context) (audit.Seal, error) {
	var row sealRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&row).OrderExpr("number DESC").Limit(1))
	return row.seal(), orMissing(err, nil)
}

func (s auditChain) After(ctx context.Context, number int64, limit int) ([]audit.Seal, error) {
	var rows []sealRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Where("number > ?", number).Order("number").Limit(int64(limit)))
	return convert(rows, sealRow.seal), err
}

func (s auditChain) Prune(ctx context.Context, seal audit.Seal) error {
	if _, err := s.addToCounter(ctx, chainCounter, 0); err != nil {
		return err
	}
	if err := s.addTallies(ctx, 0, seal.Last, -1); err != nil {
		return err
	}
	db := s.db(ctx)
	for _, statement := range []*bun.RawQuery{
		db.NewRaw(`DELETE FROM audit_tallies WHERE events = 0 AND period <= ?0 AND (workspace_id, agent_id) IN (
			SELECT workspace_id, agent_id FROM audit_events WHERE pos <= ?1 UNION SELECT workspace_id, ?2 FROM audit_events WHERE pos <= ?1)`,
			toMillis(seal.NewestAt), seal.Last, allAgents),
		db.NewRaw("DELETE FROM audit_events WHERE pos <= ?", seal.Last),
		db.NewRaw("DELETE FROM audit_seals WHERE number < ?", seal.Number),
		db.NewRaw("UPDATE audit_seals SET pruned = ? WHERE number = ?", seal.Pruned, seal.Number),
	} {
		if err := s.exec(ctx, statement); err != nil {
			return err
		}
	}
	return nil
}

type auditForwarding struct{ *Store }

func (s auditForwarding) Position(ctx context.Context) (int64, error) {
	var pos int64
	err := s.scan(ctx, s.db(ctx).NewRaw("SELECT coalesce(max(pos), 0) FROM audit_forwarding"), &pos)
	return pos, err
}

func (s auditForwarding) Hold(ctx context.Context, holder string, until time.Time, taken int64) (bool, error) {
	held, err := s.execCount(ctx, s.db(ctx).NewRaw(`
		INSERT INTO audit_forwarding AS f (id, pos, holder, held_until) VALUES (1, ?, ?, ?)
		ON CONFLICT (id) DO UPDATE SET
			holder = excluded.holder, held_until = excluded.held_until, pos = CASE WHEN excluded.pos > f.pos THEN excluded.pos ELSE f.pos END
		WHERE f.holder = excluded.holder OR f.held_until <= ?`, taken, holder, toMillis(until), toMillis(time.Now())))
	return held > 0, err
}

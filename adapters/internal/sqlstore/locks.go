package sqlstore

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/lock"
	"github.com/agenthub-go/agenthub/ports"
)

type lockRow struct {
	bun.BaseModel `bun:"table:locks"`

	ID          string `bun:",pk"`
	WorkspaceID string
	Namespace   string
	Fence       int64
	HolderID    string
	Shared      bool
	ClientKey   string
	TTL         int64 `bun:"ttl"`
	CreatedAt   millis
	ExpiresAt   millis
	Reason      string
	Paths       textList
}

func newLockRow(l lock.Lock) *lockRow {
	return &lockRow{
		ID: l.ID, WorkspaceID: l.WorkspaceID, Namespace: l.Namespace, Fence: l.Fence, HolderID: l.HolderID, Shared: l.Shared, ClientKey: l.Key,
		TTL: l.TTL.Milliseconds(), CreatedAt: toMillis(l.CreatedAt), ExpiresAt: toMillis(l.ExpiresAt), Reason: l.Reason, Paths: l.Paths,
	}
}

func (r lockRow) lock() lock.Lock {
	return lock.Lock{
		ID: r.ID, WorkspaceID: r.WorkspaceID, Namespace: r.Namespace, Fence: r.Fence, HolderID: r.HolderID, Shared: r.Shared, Key: r.ClientKey,
		TTL: time.Duration(r.TTL) * time.Millisecond, CreatedAt: r.CreatedAt.time(), ExpiresAt: r.ExpiresAt.time(), Reason: r.Reason, Paths: r.Paths,
	}
}

var lockStemTable = newTable("lock_stems", "workspace_id", "stem", "lock_id")

type locks struct{ *Store }

func fenceCounter(workspaceID string) string { return "locks:" + workspaceID }

func (s locks) Serialize(ctx context.Context, workspaceID string) (time.Time, error) {
	_, now, err := s.addToCounterAt(ctx, fenceCounter(workspaceID), 0)
	return now, err
}

func (s locks) NextFence(ctx context.Context, workspaceID string) (int64, error) {
	return s.addToCounter(ctx, fenceCounter(workspaceID), 1)
}

func (s locks) Create(ctx context.Context, l lock.Lock) error {
	if err := s.exec(ctx, s.db(ctx).NewInsert().Model(newLockRow(l)).Returning("NULL")); err != nil {
		return err
	}
	return s.insert(ctx, lockStemTable, convert(l.Stems(), func(stem string) Row { return Row{l.WorkspaceID, stem, l.ID} }))
}

func (s locks) WorkspaceOf(ctx context.Context, id string) (workspaceID string, err error) {
	err = s.scan(ctx, s.db(ctx).NewRaw("SELECT workspace_id FROM locks WHERE id = ?", id), &workspaceID)
	return workspaceID, orMissing(err, lock.ErrNotFound)
}

func (s locks) List(ctx context.Context, filter ports.LockFilter) ([]lock.Lock, error) {
	var rows []lockRow
	query := s.db(ctx).NewSelect().Model(&rows).Where("expires_at > ?", s.clock())
	whereSet(query, "id", filter.ID)
	whereSet(query, "namespace", filter.Namespace)
	whereSet(query, "holder_id", filter.HolderID)
	whereSet(query, "client_key", filter.Key)
	byStem := len(filter.Stems) > 0 && !slices.Contains(filter.Stems, "") // every stem begins with the empty one
	if byStem {
		query.Where("id IN (?)", s.nearStems(ctx, filter.WorkspaceID, filter.Stems))
	}
	if byStem || filter.HolderID != "" {
		// As expressions, so that the planner does not walk the whole workspace for the sake of its order.
		query.Where("workspace_id || '' = ? AND fence + 0 > ?", filter.WorkspaceID, filter.AfterFence).OrderExpr("fence + 0")
	} else {
		query.Where("workspace_id = ? AND fence > ?", filter.WorkspaceID, filter.AfterFence).Order("fence")
	}
	if filter.Limit > 0 {
		query.Limit(int64(filter.Limit))
	}
	err := s.scan(ctx, query)
	return convert(rows, lockRow.lock), err
}

// nearStems selects the ids of the locks above and below the stems.
func (s locks) nearStems(ctx context.Context, workspaceID string, stems []string) *bun.RawQuery {
	const from = "SELECT lock_id FROM lock_stems WHERE workspace_id = ? AND "
	above := map[string]bool{"": true}
	var text strings.Builder
	var arguments []any
	for _, stem := range stems {
		for i, character := range stem {
			if character == '/' {
				above[stem[:i+1]] = true
			}
		}
		text.WriteString(from + "stem >= ? AND stem < ? UNION ALL ")
		arguments = append(arguments, workspaceID, stem, strings.TrimSuffix(stem, "/")+"0") // 0 is the character after /
	}
	return s.db(ctx).NewRaw(text.String()+from+"stem IN (?)", append(arguments, workspaceID, bun.List(slices.Collect(maps.Keys(above))))...)
}

func (s locks) Count(ctx context.Context, holderID string) (int, error) {
	return s.count(ctx, s.db(ctx).NewSelect().Table("locks").Where("holder_id = ? AND expires_at > ?", holderID, s.clock()))
}

func (s locks) Renew(ctx context.Context, l lock.Lock) error {
	return s.exec(ctx, s.db(ctx).NewUpdate().Model(newLockRow(l)).Column("ttl", "expires_at").WherePK())
}

func (s locks) Delete(ctx context.Context, id string) error {
	return s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM locks WHERE id = ?", id))
}

func (s locks) Prune(ctx context.Context) (bool, error) {
	count, err := s.execCount(ctx, s.db(ctx).NewRaw(
		"DELETE FROM locks WHERE id IN (SELECT id FROM locks WHERE expires_at <= ? - ? LIMIT ?)", s.clock(), time.Minute.Milliseconds(), chunkSize))
	return count == chunkSize, err
}

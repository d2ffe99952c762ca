package sqlstore

import (
	"context"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/messaging"
)

type roomRow struct {
	bun.BaseModel `bun:"table:rooms"`

	ID            string `bun:",pk"`
	WorkspaceID   string
	Slug          string
	Name          string
	Direct        bool
	LastSeq       int64
	MaxAgentTurns int
	AgentTurns    int
	CreatedBy     string
	CreatedAt     millis
	// These three are written only by retention and messageExtras.
	Retention  int64
	RemovedSeq int64
	Erasures   int64
}

func newRoomRow(r messaging.Room) *roomRow {
	return &roomRow{
		ID: r.ID, WorkspaceID: r.WorkspaceID, Slug: r.Slug, Name: r.Name, Direct: r.Direct, LastSeq: r.LastSeq,
		MaxAgentTurns: r.MaxAgentTurns, AgentTurns: r.AgentTurns, CreatedBy: r.CreatedBy, CreatedAt: toMillis(r.CreatedAt),
	}
}

func (r roomRow) room() messaging.Room {
	return messaging.Room{
		ID: r.ID, WorkspaceID: r.WorkspaceID, Slug: r.Slug, Name: r.Name, Direct: r.Direct,
		CreatedBy: r.CreatedBy, CreatedAt: r.CreatedAt.time(),
		Retention: time.Duration(r.Retention) * time.Millisecond, RemovedSeq: r.RemovedSeq, Erasures: r.Erasures,
		Head: messaging.Head{LastSeq: r.LastSeq, MaxAgentTurns: r.MaxAgentTurns, AgentTurns: r.AgentTurns},
	}
}

type rooms struct{ *Store }

func (s rooms) Create(ctx context.Context, room messaging.Room) error {
	created, err := s.insertNew(ctx, newRoomRow(room))
	if err == nil && !created {
		return messaging.ErrRoomExists
	}
	return err
}

func (s rooms) Get(ctx context.Context, id string) (messaging.Room, error) {
	var row roomRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&row).Where("id = ?", id))
	return row.room(), orMissing(err, messaging.ErrRoomNotFound)
}

func (s rooms) BySlug(ctx context.Context, workspaceID, slug string) (messaging.Room, error) {
	var row roomRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&row).Where("workspace_id = ? AND slug = ?", workspaceID, slug))
	return row.room(), orMissing(err, messaging.ErrRoomNotFound)
}

func (s rooms) Find(ctx context.Context, ids []string) ([]messaging.Room, error) {
	var rows []roomRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Where("id IN (?)", bun.List(ids)))
	return convert(rows, roomRow.room), err
}

func (s rooms) Lock(ctx context.Context, id string) (messaging.Room, error) {
	var row roomRow
	err := s.scanInTx(ctx, s.dialect.ForUpdate(s.db(ctx).NewSelect().Model(&row).Where("id = ?", id)))
	return row.room(), orMissing(err, messaging.ErrRoomNotFound)
}

func (s rooms) List(ctx context.Context, workspaceID string) ([]messaging.Room, error) {
	var rows []roomRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Where("workspace_id = ?", workspaceID).Order("id"))
	return convert(rows, roomRow.room), err
}

func (s rooms) LastSeqs(ctx context.Context, ids []string) (map[string]int64, error) {
	seqs := make(map[string]int64, len(ids))
	for chunk := range slices.Chunk(ids, chunkSize) {
		var rows []roomRow
		if err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Column("id", "last_seq").Where("id IN (?)", bun.List(chunk))); err != nil {
			return nil, err
		}
		for _, row := range rows {
			seqs[row.ID] = row.LastSeq
		}
	}
	return seqs, nil
}

func (s rooms) Update(ctx context.Context, room messaging.Room) error {
	return s.exec(ctx, s.db(ctx).NewUpdate().Model(newRoomRow(room)).Column("name", "max_agent_turns", "agent_turns").WherePK())
}

func (s rooms) Delete(ctx context.Context, id string) error {
	deleted, err := s.execCount(ctx, s.db(ctx).NewRaw("DELETE FROM rooms WHERE id = ?", id))
	if err != nil {
		return err
	}
	if deleted == 0 {
		return messaging.ErrRoomNotFound
	}
	return s.exec(ctx, s.db(ctx).NewRaw("INSERT INTO deleted_rooms (id) VALUES (?)", id))
}

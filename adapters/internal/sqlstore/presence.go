package sqlstore

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/ports"
)

type nodeRow struct {
	bun.BaseModel `bun:"table:nodes"`

	ID      string
	Version int64
	Base    int64
}

type presenceRow struct {
	bun.BaseModel `bun:"table:presence"`

	NodeID  string
	RoomID  string
	AgentID string
	Taken   bool
	Version int64
}

type presence struct{ *Store }

func (s presence) Replace(ctx context.Context, nodeID string, version int64, taken map[ports.Spot]bool) error {
	if err := s.remove(ctx, nodeID, math.MaxInt64); err != nil {
		return err
	}
	if err := s.exec(ctx, s.db(ctx).NewInsert().Model(&nodeRow{ID: nodeID, Version: version, Base: version})); err != nil {
		return err
	}
	return s.put(ctx, nodeID, version, taken)
}

func (s presence) Amend(ctx context.Context, nodeID string, version int64, taken map[ports.Spot]bool) (bool, error) {
	count, err := s.execCount(ctx, s.db(ctx).NewRaw("UPDATE nodes SET version = ?0 WHERE id = ?1 AND version < ?0", version, nodeID))
	if count == 0 {
		return false, err
	}
	return true, s.put(ctx, nodeID, version, taken)
}

func (s presence) put(ctx context.Context, nodeID string, version int64, taken map[ports.Spot]bool) error {
	rows := make([]presenceRow, 0, len(taken))
	for spot, isTaken := range taken {
		rows = append(rows, presenceRow{NodeID: nodeID, RoomID: spot.RoomID, AgentID: spot.AgentID, Taken: isTaken, Version: version})
	}
	for chunk := range slices.Chunk(rows, chunkSize) {
		err := s.exec(ctx, s.db(ctx).NewInsert().Model(&chunk).
			On("CONFLICT (node_id, room_id, agent_id) DO UPDATE").Set("taken = excluded.taken, version = excluded.version"))
		if err != nil {
			return err
		}
	}
	return nil
}

// Remove also releases the locks of a node that hangs, which may include the lock on that node's own row.
func (s presence) Remove(ctx context.Context, nodeID string, version int64) error {
	if err := s.dialect.EndAbandoned(ctx, s.db(ctx)); err != nil {
		return s.translate(err)
	}
	return s.remove(ctx, nodeID, version)
}

func (s presence) remove(ctx context.Context, nodeID string, version int64) error {
	return s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM nodes WHERE id = ? AND version <= ?", nodeID, version))
}

func (s presence) Nodes(ctx context.Context) ([]ports.Node, error) {
	var rows []nodeRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows))
	return convert(rows, func(r nodeRow) ports.Node { return ports.Node{ID: r.ID, Version: r.Version, Base: r.Base} }), err
}

func (s presence) Since(ctx context.Context, nodeID string, version int64) (map[ports.Spot]bool, error) {
	var rows []presenceRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Column("room_id", "agent_id", "taken").
		Where("node_id = ? AND version > ?", nodeID, version))
	taken := make(map[ports.Spot]bool, len(rows))
	for _, row := range rows {
		taken[ports.Spot{RoomID: row.RoomID, AgentID: row.AgentID}] = row.Taken
	}
	return taken, err
}

// nodeRuns reports whether a node is serving. A node that was killed leaves its row
// behind, but only a running one reports, every three seconds.
func nodeRuns(ctx context.Context, tx bun.IDB) (bool, error) {
	const reportsWithin, lookEvery = 5 * time.Second, 250 * time.Millisecond
	var first []string
	for waited := time.Duration(0); waited <= reportsWithin; waited += lookEvery {
		var reports []string
		if err := tx.NewRaw("SELECT id || ' ' || version FROM nodes").Scan(ctx, &reports); err != nil || len(reports) == 0 {
			return false, err
		}
		if first == nil {
			first = reports
		}
		if slices.ContainsFunc(reports, func(report string) bool { return !slices.Contains(first, report) }) {
			return true, nil
		}
		time.Sleep(lookEvery)
	}
	return false, nil
}

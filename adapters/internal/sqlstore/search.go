package sqlstore

import (
	"context"
	"maps"
	"slices"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/adapters/internal/searchtext"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	maxOldQueryWords = 64
	// maxCandidates is how many positions one lookup returns, and checkBatch how many messages are in memory to be checked.
	maxCandidates = 1 << 15
	checkBatch    = 128
)

// finder collects the positions of one search's matches.
type finder struct {
	search
	ports.SearchQuery
	wanted searchtext.Query
	found  map[int64]bool
}

func (s search) Find(ctx context.Context, q ports.SearchQuery) ([]messaging.Message, error) {
	f := finder{search: s, SearchQuery: q, wanted: searchtext.Parse(q.Text), found: map[int64]bool{}}
	if len(f.wanted.Lookup()) == 0 {
		return []messaging.Message{}, nil
	}
	if f.Limit <= 0 {
		f.Limit = maxCandidates
	}
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	// The old index goes first, so that a message which moves to the new one meanwhile is not missed.
	if err := f.searchOldIndex(ctx); err != nil {
		return nil, err
	}
	if err := f.searchIndex(ctx); err != nil {
		return nil, err
	}
	if len(f.found) == 0 {
		return []messaging.Message{}, nil
	}
	var rows []messageRow
	positions := bun.List(slices.Collect(maps.Keys(f.found)))
	return s.scanMessages(ctx, s.db(ctx).NewSelect().Model(&rows).Where("m.pos IN (?)", positions).Order("m.pos DESC").Limit(int64(f.Limit)), &rows)
}

func (f finder) searchOldIndex(ctx context.Context) error {
	words := slices.Compact(slices.Sorted(slices.Values(splitWords(f.Text))))
	if left, err := f.counter(ctx, oldIndexCounter); err != nil || left == 0 || len(words) == 0 {
		return err
	}
	return f.collect(ctx, func(before int64) *bun.SelectQuery {
		return f.dialect.MatchWords(f.db(ctx).NewSelect(), words[:min(len(words), maxOldQueryWords)], before)
	})
}

func (f finder) searchIndex(ctx context.Context) error {
	workspaceIDs := []string{f.WorkspaceID}
	if f.WorkspaceID == "" {
		workspaceIDs = nil
		if err := f.scan(ctx, f.db(ctx).NewRaw("SELECT id FROM workspaces"), &workspaceIDs); err != nil {
			return err
		}
	}
	for _, id := range workspaceIDs {
		terms := f.wanted.Lookup()
		for i := range terms {
			terms[i].Text = workspaceTag(id) + terms[i].Text
		}
		err := f.collect(ctx, func(before int64) *bun.SelectQuery {
			return f.dialect.MatchTerms(f.db(ctx).NewSelect(), id, terms, before)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// collect goes through an index's candidates, newest first, until Limit of them have matched.
// Most searches need one round; one whose terms often occur in another order takes larger ones.
func (f finder) collect(ctx context.Context, candidates func(before int64) *bun.SelectQuery) error {
	before, missing := int64(1<<62), f.Limit
	for count := f.Limit; ; count = min(8*count, maxCandidates) {
		var positions []int64
		if err := f.scan(ctx, f.visible(candidates(before)).Column("m.pos").Limit(int64(count)), &positions); err != nil {
			return err
		}
		for batch := range slices.Chunk(positions, checkBatch) {
			matched, err := f.check(ctx, batch)
			if missing -= matched; err != nil || missing <= 0 {
				return err
			}
		}
		if len(positions) < count {
			return nil
		}
		before = positions[len(positions)-1]
	}
}

func (f finder) visible(query *bun.SelectQuery) *bun.SelectQuery {
	query.Where("EXISTS (SELECT 1 FROM rooms WHERE rooms.id = m.room_id AND ? IN ('', rooms.workspace_id))", f.WorkspaceID)
	whereSet(query, "m.room_id", f.RoomID)
	if f.MemberID != "" {
		query.Where("m.room_id IN (SELECT room_id FROM room_members WHERE agent_id = ?)", f.MemberID)
	}
	return query
}

func (f finder) check(ctx context.Context, positions []int64) (matched int, err error) {
	var rows []struct {
		Pos  int64
		Body string
	}
	err = f.scan(ctx, f.db(ctx).NewRaw("SELECT pos, body FROM messages WHERE pos IN (?)", bun.List(positions)), &rows)
	for _, row := range rows {
		if f.wanted.Matches(row.Body) {
			f.found[row.Pos] = true
			matched++
		}
	}
	return matched, err
}

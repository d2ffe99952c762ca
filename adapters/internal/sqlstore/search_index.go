package sqlstore

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/adapters/internal/searchtext"
)

const (
	// searchCounter holds the messages.pos up to which messages are indexed. Whoever changes an index locks it first.
	searchCounter = "search terms"
	// oldIndexCounter holds the messages.pos up to which they are still in the old index, message_words. It falls to 0.
	oldIndexCounter = "search words"
	// These keep each transaction short, since on SQLite senders wait for it.
	indexBatch = 2000
	indexBytes = 1 << 20
)

type search struct{ *Store }

// Index adds new messages, and then moves older ones out of the old index, so that an upgrade does not delay the new ones.
func (s search) Index(ctx context.Context) (bool, error) {
	moreNew, err := s.indexNew(ctx)
	if err != nil {
		return false, err
	}
	moreOld, err := s.reindexOld(ctx)
	return moreNew || moreOld, err
}

func (s search) indexNew(ctx context.Context) (more bool, err error) {
	indexed, err := s.counter(ctx, searchCounter)
	if err != nil {
		return false, err
	}
	stable, err := s.stablePosition(ctx, "messages", indexed)
	if err != nil || stable <= indexed {
		return false, err
	}
	err = s.InTx(ctx, func(ctx context.Context) error {
		indexed, err := s.addToCounter(ctx, searchCounter, 0)
		if err != nil || stable <= indexed {
			return err
		}
		var documents []Document
		if documents, more, err = s.nextDocuments(ctx, indexed, stable, "pos"); err != nil {
			return err
		}
		if more {
			stable = documents[len(documents)-1].Pos
		}
		return s.addDocuments(ctx, documents, searchCounter, stable-indexed)
	})
	return more, err
}

// reindexOld goes from the newest message to the oldest, since recent ones are searched for most.
func (s search) reindexOld(ctx context.Context) (more bool, err error) {
	if left, err := s.counter(ctx, oldIndexCounter); err != nil || left == 0 {
		return false, err
	}
	err = s.InTx(ctx, func(ctx context.Context) error {
		if _, err := s.addToCounter(ctx, searchCounter, 0); err != nil {
			return err
		}
		left, err := s.counter(ctx, oldIndexCounter)
		if err != nil {
			return err
		}
		var documents []Document
		if documents, more, err = s.nextDocuments(ctx, 0, left, "pos DESC"); err != nil {
			return err
		}
		slices.Reverse(documents)
		if len(documents) > 0 {
			if err := s.dialect.DropWords(ctx, s.db(ctx), convert(documents, func(d Document) int64 { return d.Pos })); err != nil {
				return s.translate(err)
			}
		}
		if more {
			left -= documents[0].Pos - 1
		}
		return s.addDocuments(ctx, documents, oldIndexCounter, -left)
	})
	return more, err
}

// nextDocuments reads one batch of the messages above after, up to last, with their bodies as Words.
func (s search) nextDocuments(ctx context.Context, after, last int64, order string) (documents []Document, full bool, err error) {
	next := func(columns string, limit int) *bun.SelectQuery {
		return s.db(ctx).NewSelect().Table("messages").ColumnExpr(columns).Where("pos > ? AND pos <= ?", after, last).Order(order).Limit(int64(limit))
	}
	var longest int
	err = s.scan(ctx, s.db(ctx).NewRaw("SELECT coalesce(max(size), 1) FROM (?) AS sizes", next("octet_length(body) AS size", indexBatch)), &longest)
	if err != nil {
		return nil, false, err
	}
	limit := min(indexBatch, 1+indexBytes/max(longest, 1))
	const columns = "pos, room_id, body AS words, coalesce((SELECT workspace_id FROM rooms WHERE rooms.id = room_id), '') AS workspace_id"
	err = s.scan(ctx, next(columns, limit), &documents)
	return documents, len(documents) == limit, err
}

// addDocuments indexes the documents, and moves the counter that says so.
func (s search) addDocuments(ctx context.Context, documents []Document, counter string, by int64) error {
	for i, d := range documents {
		if terms := searchtext.Terms(d.Words); len(terms) > 0 {
			tag := workspaceTag(d.WorkspaceID)
			documents[i].Words = tag + strings.Join(terms, " "+tag)
		} else {
			documents[i].Words = ""
		}
	}
	if err := s.withTx(ctx, func(tx Tx) error { return tx.IndexWords(ctx, documents) }); err != nil {
		return err
	}
	_, err := s.addToCounter(ctx, counter, by)
	return err
}

// workspaceTag begins each of a workspace's terms in the index, so that a search reads no other workspace's
// entries. Two workspaces with the same tag would only slow each other down, since Find checks the room too.
func workspaceTag(workspaceID string) string {
	sum := sha256.Sum256([]byte(workspaceID))
	return hex.EncodeToString(sum[:3])
}

package inbox

import (
	"context"
	"encoding/base64"
	"encoding/binary"
	"maps"
	"math"
	"slices"

	"github.com/google/uuid"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

const (
	cursorVersion = 1
	// A cursor past maxCursorLength, which is one over about 80 rooms, is stored, and the caller gets its id.
	maxCursorLength = 1900
	savedCursors    = 100
)

var errBadCursor = fault.Field("cursor", "must be a nextCursor that the inbox returned")

// cursor is the last seq passed in each room that has had unread messages on a page.
// One position for all rooms would skip messages, since rooms commit independently of one another.
type cursor map[string]int64

func (c cursor) String() string {
	packed := []byte{cursorVersion}
	for _, roomID := range slices.Sorted(maps.Keys(c)) {
		id := uuid.MustParse(roomID)
		packed = binary.AppendUvarint(append(packed, id[:]...), uint64(c[roomID]))
	}
	return base64.RawURLEncoding.EncodeToString(packed)
}

func parseCursor(text string) (cursor, error) {
	parsed := cursor{}
	if text == "" {
		return parsed, nil
	}
	packed, err := base64.RawURLEncoding.DecodeString(text)
	if err != nil || len(packed) == 0 || packed[0] != cursorVersion {
		return nil, errBadCursor
	}
	const idSize = len(uuid.UUID{})
	for packed = packed[1:]; len(packed) > 0; {
		seq, size := binary.Uvarint(packed[min(len(packed), idSize):])
		if size <= 0 || seq > math.MaxInt64 {
			return nil, errBadCursor
		}
		parsed[uuid.UUID(packed[:idSize]).String()] = int64(seq)
		packed = packed[idSize+size:]
	}
	return parsed, nil
}

func (s *Service) encodeCursor(ctx context.Context, agentID string, passed cursor) (string, error) {
	text := passed.String()
	if len(text) <= maxCursorLength || s.store.Inboxes == nil {
		return text, nil
	}
	id := stamp.NewID()
	return id, s.store.InTx(ctx, func(ctx context.Context) error {
		return s.store.Inboxes.SaveCursor(ctx, agentID, id, text, savedCursors)
	})
}

func (s *Service) decodeCursor(ctx context.Context, agentID, text string) (_ cursor, err error) {
	if !stamp.IsID(text) || s.store.Inboxes == nil {
		return parseCursor(text)
	}
	if text, err = s.store.Inboxes.LoadCursor(ctx, agentID, stamp.Canonical(text)); err != nil {
		return nil, err
	}
	if text == "" {
		return nil, fault.Field("cursor", "is unknown or too old; start again without one, and mark messages read to keep your place")
	}
	return parseCursor(text)
}

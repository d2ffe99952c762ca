package inbox

import (
	"encoding/base64"
	"encoding/binary"
	"maps"
	"math"
	"slices"

	"github.com/google/uuid"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/ports"
)

const inboxCursorVersion = 1

// inboxCursor is the last seq passed in each room. One position for all rooms
// would skip messages, since rooms commit independently of one another.
type inboxCursor map[string]int64

func nextInboxCursor(memberships []ports.Membership, firstLeft map[string]int64) inboxCursor {
	cursor := inboxCursor{}
	for _, m := range memberships {
		passed := m.Room.LastSeq
		if seq, ok := firstLeft[m.Room.ID]; ok {
			passed = seq - 1
		}
		if passed > m.Member.ReadSeq { // the read position speaks for the other rooms, which keeps the cursor short
			cursor[m.Room.ID] = passed
		}
	}
	return cursor
}

func (c inboxCursor) String() string {
	packed := []byte{inboxCursorVersion}
	for _, roomID := range slices.Sorted(maps.Keys(c)) {
		id := uuid.MustParse(roomID)
		packed = binary.AppendUvarint(append(packed, id[:]...), uint64(c[roomID]))
	}
	return base64.RawURLEncoding.EncodeToString(packed)
}

func parseInboxCursor(text string) (inboxCursor, error) {
	cursor := inboxCursor{}
	if text == "" {
		return cursor, nil
	}
	invalid := fault.Field("cursor", "must be a nextCursor that the inbox returned")
	packed, err := base64.RawURLEncoding.DecodeString(text)
	if err != nil || len(packed) == 0 || packed[0] != inboxCursorVersion {
		return nil, invalid
	}
	const idSize = len(uuid.UUID{})
	for packed = packed[1:]; len(packed) > 0; {
		seq, size := binary.Uvarint(packed[min(len(packed), idSize):])
		if size <= 0 || seq > math.MaxInt64 {
			return nil, invalid
		}
		cursor[uuid.UUID(packed[:idSize]).String()] = int64(seq)
		packed = packed[idSize+size:]
	}
	return cursor, nil
}

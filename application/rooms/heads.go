package rooms

import (
	"time"

	"github.com/agenthub-go/agenthub/domain/messaging"
)

const (
	rememberedHeads = 100_000
	// distrustFor keeps nodes that share rooms from wasting transactions on wrong guesses.
	distrustFor = time.Minute
)

// knownHeads is where this node's commits have left the rooms. Only the running commit uses it.
type knownHeads struct {
	byRoom     map[string]messaging.Head
	trustAfter time.Time
}

// guess returns the heads of all the rooms, unless one is unknown or others have been writing too.
func (k *knownHeads) guess(roomIDs []string) (map[string]messaging.Head, bool) {
	if time.Now().Before(k.trustAfter) {
		return nil, false
	}
	heads := make(map[string]messaging.Head, len(roomIDs))
	for _, roomID := range roomIDs {
		head, known := k.byRoom[roomID]
		if !known {
			return nil, false
		}
		heads[roomID] = head
	}
	return heads, true
}

// remember notes where a commit found its rooms, and where it left them.
func (k *knownHeads) remember(found, left map[string]messaging.Head) {
	if k.byRoom == nil || len(k.byRoom) > rememberedHeads {
		k.byRoom = map[string]messaging.Head{}
	}
	for roomID, head := range left {
		if expected, known := k.byRoom[roomID]; known && expected != found[roomID] {
			k.distrust()
		}
		k.byRoom[roomID] = head
	}
}

func (k *knownHeads) distrust() { k.trustAfter = time.Now().Add(distrustFor) }

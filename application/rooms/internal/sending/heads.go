package sending

import (
	"time"

	"github.com/agenthub-go/agenthub/domain/messaging"
)

const (
	rememberedHeads = 100_000
	// noGuessesFor keeps nodes that share rooms from wasting transactions on wrong guesses.
	noGuessesFor = time.Minute
)

// knownHeads is where this node's commits have left the rooms. Only the running commit uses it.
type knownHeads struct {
	byRoom     map[string]messaging.Head
	guessAfter time.Time
}

// guess returns the heads of all the rooms, or nil if one is unknown or others have been writing too.
func (k *knownHeads) guess(roomIDs []string) map[string]messaging.Head {
	if time.Now().Before(k.guessAfter) {
		return nil
	}
	heads := make(map[string]messaging.Head, len(roomIDs))
	for _, roomID := range roomIDs {
		head, known := k.byRoom[roomID]
		if !known {
			return nil
		}
		heads[roomID] = head
	}
	return heads
}

// remember notes where a commit found its rooms, and where it left them.
func (k *knownHeads) remember(found, left map[string]messaging.Head) {
	if k.byRoom == nil || len(k.byRoom) > rememberedHeads {
		k.byRoom = map[string]messaging.Head{}
	}
	for roomID, head := range left {
		if expected, known := k.byRoom[roomID]; known && expected != found[roomID] {
			k.guessAfter = time.Now().Add(noGuessesFor)
		}
		k.byRoom[roomID] = head
	}
}

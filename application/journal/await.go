package journal

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"time"

	"github.com/agenthub-go/agenthub/domain/event"
)

// lookInterval bounds how late another node's event is seen when the bus says nothing.
const lookInterval = 2 * time.Second

// Await calls look at once, whenever the workspace's event log may have grown, and a
// last time when the context ends. It returns as soon as look is done or fails. The
// context only cuts the waiting short, so look is given one that does not end with it.
func (j *Journal) Await(ctx context.Context, workspaceID string, look func(context.Context) (done bool, err error)) error {
	woken, stop := j.waiters.Watch(workspaceID)
	defer stop()
	defer j.bus.Subscribe(eventTopic(workspaceID), func(int64) { woken.Ring() })()
	ticker := time.NewTicker(lookInterval)
	defer ticker.Stop()
	for {
		last := ctx.Err() != nil
		if done, err := look(context.WithoutCancel(ctx)); done || last || err != nil {
			return err
		}
		select {
		case <-woken:
		case <-ticker.C:
		case <-ctx.Done():
		}
	}
}

// announce wakes whoever awaits the events, which have committed, here and on other nodes.
func (j *Journal) announce(events []event.Event) {
	newest := map[string]int64{}
	for _, e := range events {
		newest[e.WorkspaceID] = e.Seq
	}
	for workspaceID, seq := range newest {
		j.waiters.Ring(workspaceID)
		j.bus.Publish(eventTopic(workspaceID), seq)
	}
}

// eventTopic hashes the id, which may be too long for a topic or hold characters that one cannot.
func eventTopic(workspaceID string) string {
	hash := sha256.Sum256([]byte(workspaceID))
	return "events." + hex.EncodeToString(hash[:12])
}

package journal

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/domain/event"
)

// lookInterval bounds how late another node's event is seen when the bus says nothing.
const lookInterval = 2 * time.Second

// Await calls look at once, whenever the workspace's event log may have grown, and a
// last time when the context ends. It returns as soon as look is done or fails. The
// context only cuts the waiting short, so look is given one that does not end with it.
func (j *Journal) Await(ctx context.Context, workspaceID string, look func(context.Context) (done bool, err error)) error {
	woken := every.NewSignal()
	defer j.waiters.add(workspaceID, woken)()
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
		j.waiters.wake(workspaceID)
		j.bus.Publish(eventTopic(workspaceID), seq)
	}
}

// eventTopic hashes the id, which may be too long for a topic or hold characters that one cannot.
func eventTopic(workspaceID string) string {
	hash := sha256.Sum256([]byte(workspaceID))
	return "events." + hex.EncodeToString(hash[:12])
}

type waiters struct {
	mu          sync.Mutex
	byWorkspace map[string]map[every.Signal]struct{}
}

func (w *waiters) add(workspaceID string, woken every.Signal) (remove func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.byWorkspace == nil {
		w.byWorkspace = map[string]map[every.Signal]struct{}{}
	}
	if w.byWorkspace[workspaceID] == nil {
		w.byWorkspace[workspaceID] = map[every.Signal]struct{}{}
	}
	w.byWorkspace[workspaceID][woken] = struct{}{}
	return func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		if delete(w.byWorkspace[workspaceID], woken); len(w.byWorkspace[workspaceID]) == 0 {
			delete(w.byWorkspace, workspaceID)
		}
	}
}

func (w *waiters) wake(workspaceID string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for woken := range w.byWorkspace[workspaceID] {
		woken.Ring()
	}
}

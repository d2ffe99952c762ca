package runner

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// activityRenewal is less than half the two minutes after which the hub forgets an activity.
const activityRenewal = 50 * time.Second

// activity tells the hub what the agent is doing, without holding up a turn.
type activity struct {
	changed chan struct{}
	mu      sync.Mutex
	turns   []*client.Activity
}

func newActivity() *activity { return &activity{changed: make(chan struct{}, 1)} }

func (a *activity) begin(note, roomID string) (end func()) {
	turn := &client.Activity{State: client.Working, Note: note, RoomID: roomID}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.turns = append(a.turns, turn)
	signal(a.changed)
	return func() {
		a.mu.Lock()
		defer a.mu.Unlock()
		a.turns = slices.DeleteFunc(a.turns, func(other *client.Activity) bool { return other == turn })
		signal(a.changed)
	}
}

func (a *activity) current() client.Activity {
	a.mu.Lock()
	defer a.mu.Unlock()
	if len(a.turns) == 0 {
		return client.Activity{State: client.Idle}
	}
	return *a.turns[0]
}

func (a *activity) report(ctx context.Context, hub *client.Client) {
	for ctx.Err() == nil {
		_ = hub.SetActivity(ctx, a.current()) // only for show, and renewed soon
		sleep(ctx, activityRenewal, a.changed)
	}
	// Its turns are ending too.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	_ = hub.SetActivity(ctx, client.Activity{State: client.Idle})
}

// Package journal commits a change together with its records, and then tells every node of it.
package journal

import (
	"context"

	"github.com/agenthub-go/agenthub/application/internal/batch"
	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// Journal is how use cases write.
type Journal struct {
	store    ports.Storage
	bus      ports.Bus
	feed     *Feed
	key      audit.Key
	recorder *batch.Queue[audit.Event]
	waiters  every.Signals
	outbox   every.Signal
	cleanups []Cleanup
}

// New returns a journal that signs audit events with the key.
func New(store ports.Storage, bus ports.Bus, feed *Feed, key audit.Key) *Journal {
	j := &Journal{store: store, bus: bus, feed: feed, key: key, outbox: every.NewSignal()}
	j.recorder = batch.NewQueue(func(events []audit.Event) error {
		return store.InTx(context.Background(), func(ctx context.Context) error { return store.Audit.Append(ctx, events) })
	})
	return j
}

// Commit runs work in a transaction that also stores what work put in the
// Change. When it returns, this node's caches and sockets reflect the change.
func (j *Journal) Commit(ctx context.Context, work func(ctx context.Context, change *Change) error) error {
	change := Change{key: j.key, cleanups: j.cleanups}
	var lastNotice int64
	err := j.store.InTx(ctx, func(ctx context.Context) (err error) {
		if err := work(ctx, &change); err != nil {
			return err
		}
		lastNotice, err = j.append(ctx, &change)
		return err
	})
	if err != nil {
		return err
	}
	if change.queued {
		j.outbox.Ring()
	}
	defer j.announce(change.events) // last, so that those who wake find the caches current
	if lastNotice > 0 {
		j.bus.Publish(noticeTopic, lastNotice)
		// The change stands either way: if this fails, the feed retries, and soon stops using the caches.
		_ = j.feed.Sync(context.WithoutCancel(ctx))
	}
	for _, committed := range change.after {
		committed()
	}
	return nil
}

// append takes the counters last and always in this order, so they are held briefly and never deadlock.
func (j *Journal) append(ctx context.Context, change *Change) (lastNotice int64, err error) {
	if change.err != nil {
		return 0, change.err
	}
	if err := j.store.Audit.Append(ctx, change.audit); err != nil {
		return 0, err
	}
	if err := j.store.Events.Append(ctx, change.events); err != nil {
		return 0, err
	}
	if change.queued, err = j.enqueue(ctx, change.events); err != nil {
		return 0, err
	}
	if len(change.notices) == 0 {
		return 0, nil
	}
	return j.store.Notices.Append(ctx, change.notices)
}

// Record stores the audit event of something that changes nothing else, such as a login.
func (j *Journal) Record(actor identity.Principal, entry audit.Entry) error {
	return j.recorder.Do(j.key.NewEvent(actor, entry))
}

package journal

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	noticeTopic = "notices"
	noticePage  = 500
	// pollInterval bounds how late a change takes effect when the bus says nothing.
	pollInterval = 500 * time.Millisecond
	// TrustWindow is how long a node believes its caches without reaching the database.
	TrustWindow = 5 * time.Second
	syncTimeout = 3 * time.Second
	keepNotices = time.Hour
)

// Follower applies notices. After an error it is given the same ones again. It must not call the Feed.
type Follower func(ctx context.Context, notices []ports.Notice) error

// Feed reads the notices of every node, in order, and keeps this node's caches current.
type Feed struct {
	store  ports.Storage
	bus    ports.Bus
	logger *slog.Logger
	epoch  time.Time

	followers []Follower
	// reading is held by the one Sync that is reading, and guards seq.
	reading chan struct{}
	seq     int64
	// readAt and failedAt are the start of the last read that worked and the end of the last that failed, since epoch.
	readAt   atomic.Int64
	failedAt atomic.Int64
}

// NewFeed starts at the newest notice, so it must exist before anything is cached.
func NewFeed(ctx context.Context, store ports.Storage, bus ports.Bus, logger *slog.Logger) (*Feed, error) {
	f := &Feed{store: store, bus: bus, logger: logger, epoch: time.Now(), reading: make(chan struct{}, 1)}
	var err error
	f.seq, err = store.Notices.Last(ctx)
	return f, err
}

// Follow adds a follower. Call it while wiring, before the feed is in use.
func (f *Feed) Follow(follower Follower) { f.followers = append(f.followers, follower) }

// Run keeps the feed current until the context ends.
func (f *Feed) Run(ctx context.Context) {
	hint := every.NewSignal()
	defer f.bus.Subscribe(noticeTopic, func(int64) { hint.Ring() })()
	var jobs sync.WaitGroup
	jobs.Go(func() { every.Job{Name: "prune notices", Interval: keepNotices / 4, Do: f.prune}.Run(ctx, f.logger) })
	every.Job{Name: "follow notices", Interval: pollInterval, Wake: hint, Do: f.Sync}.Run(ctx, f.logger)
	jobs.Wait()
}

// Trusted returns fault.ErrUnavailable if the caches may have missed a revocation.
func (f *Feed) Trusted(ctx context.Context) error {
	readAt := f.readAt.Load()
	switch {
	case f.now()-readAt < int64(TrustWindow):
		return nil
	case f.failedAt.Load() > readAt:
		return fault.ErrUnavailable
	default: // the process was held up, and the database may be fine
		return f.Sync(ctx)
	}
}

// Sync applies every notice that had committed when it was called. Callers that wait together share one read.
func (f *Feed) Sync(ctx context.Context) error {
	asked := f.now()
	select {
	case f.reading <- struct{}{}:
		defer func() { <-f.reading }()
	case <-ctx.Done():
		return fault.ErrUnavailable.Because(ctx.Err())
	}
	if f.readAt.Load() > asked {
		return nil
	}
	if f.failedAt.Load() > asked {
		return fault.ErrUnavailable
	}
	started := f.now()
	if err := every.UntilDone(f.applyPage)(context.WithoutCancel(ctx)); err != nil {
		f.failedAt.Store(f.now())
		return err
	}
	f.readAt.Store(started)
	return nil
}

func (f *Feed) applyPage(ctx context.Context) (more bool, err error) {
	reading, cancel := context.WithTimeout(ctx, syncTimeout)
	defer cancel()
	notices, err := f.store.Notices.After(reading, f.seq, noticePage)
	if err != nil || len(notices) == 0 {
		return false, err
	}
	last, more := notices[len(notices)-1].Seq, len(notices) == noticePage
	if notices[0].Seq != f.seq+1 {
		notices = []ports.Notice{{Kind: ports.EverythingChanged}}
	}
	for _, follow := range f.followers {
		if err := follow(ctx, notices); err != nil {
			return false, err
		}
	}
	f.seq = last
	return more, nil
}

func (f *Feed) prune(ctx context.Context) error {
	return f.store.InTx(ctx, func(ctx context.Context) error { return f.store.Notices.Prune(ctx, time.Now().Add(-keepNotices)) })
}

func (f *Feed) now() int64 { return int64(time.Since(f.epoch)) }

package main

import (
	"context"
	"database/sql"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/riverdriver/riversqlite"
	"github.com/riverqueue/river/rivermigrate"
)

type buildArgs struct {
	Repository string `json:"repository"`
	Branch     string `json:"branch"`
}

func (buildArgs) Kind() string { return "build" }

var job = buildArgs{Repository: "example/service", Branch: "main"}

// riverQueue is River in this process. Jobs are added through the client that works them, if one is running.
type riverQueue[Tx any] struct {
	driver   riverdriver.Driver[Tx]
	release  func()
	inserter atomic.Pointer[river.Client[Tx]]
}

func openRiver(ctx context.Context, db database) (queue, error) {
	if db.url != "" {
		pool, err := pgxpool.New(ctx, db.url+"&pool_max_conns=16") // as many as the hub has
		if err != nil {
			return nil, err
		}
		return newRiverQueue(ctx, riverpgxv5.New(pool), pool.Close)
	}
	// The hub's own settings, with the one connection that River's driver asks for.
	pool, err := sql.Open("sqlite", "file:"+filepath.Join(db.dir, "river.db")+
		"?_txlock=immediate&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=cache_size(-16000)&_pragma=wal_autocheckpoint(16000)")
	if err != nil {
		return nil, err
	}
	pool.SetMaxOpenConns(1)
	return newRiverQueue(ctx, riversqlite.New(pool), func() { _ = pool.Close() })
}

var quiet = slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelError}))

func newRiverQueue[Tx any](ctx context.Context, driver riverdriver.Driver[Tx], release func()) (queue, error) {
	migrator, err := rivermigrate.New(driver, &rivermigrate.Config{Logger: quiet})
	if err != nil {
		return nil, err
	}
	if _, err := migrator.Migrate(ctx, rivermigrate.DirectionUp, nil); err != nil {
		return nil, err
	}
	q := &riverQueue[Tx]{driver: driver, release: release}
	inserter, err := river.NewClient(driver, &river.Config{Logger: quiet, FetchCooldown: river.FetchCooldownMin})
	q.inserter.Store(inserter)
	return q, err
}

func (q *riverQueue[Tx]) close() { q.release() }

func (q *riverQueue[Tx]) add(ctx context.Context) error {
	_, err := q.inserter.Load().Insert(ctx, job, nil)
	return err
}

func (q *riverQueue[Tx]) fill(ctx context.Context, count int) error {
	_, err := q.inserter.Load().InsertManyFast(ctx, slices.Repeat([]river.InsertManyParams{{Args: job}}, count))
	return err
}

// work gives River a worker for every task that the hub's workers hold at once, since River fetches as many jobs as it has free workers.
func (q *riverQueue[Tx]) work(ctx context.Context, batch int, started, finished func()) error {
	handlers := river.NewWorkers()
	river.AddWorker(handlers, river.WorkFunc(func(context.Context, *river.Job[buildArgs]) error {
		started()
		return nil
	}))
	worker, err := river.NewClient(q.driver, &river.Config{
		Logger: quiet, Workers: handlers, FetchCooldown: river.FetchCooldownMin, FetchPollInterval: 10 * time.Millisecond,
		Queues: map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: workers * batch}},
	})
	if err != nil {
		return err
	}
	completed, unsubscribe := worker.SubscribeConfig(&river.SubscribeConfig{Kinds: []river.EventKind{river.EventKindJobCompleted}, ChanSize: 1 << 18})
	defer unsubscribe()
	if err := worker.Start(context.WithoutCancel(ctx)); err != nil {
		return err
	}
	idle := q.inserter.Swap(worker)
	defer q.inserter.Store(idle)
	for {
		select {
		case <-completed:
			finished()
		case <-ctx.Done():
			return worker.Stop(context.WithoutCancel(ctx))
		}
	}
}

package bus

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"golang.org/x/sync/errgroup"

	"github.com/agenthub-go/agenthub/ports"
)

const (
	listenSQL = `LISTEN agenthub_hints`
	// The setting lasts one transaction, so that through a connection pooler it
	// cannot leak to a transaction that must be durable.
	notifySQL = `SELECT set_config('synchronous_commit', 'off', true), pg_notify('agenthub_hints', payload)
		FROM unnest($1::text[]) AS payload`
	// notifySpacing is the pause between two notifications, so that under load hints are
	// batched. Every commit that notifies needs the same lock on the server.
	notifySpacing = 4 * time.Millisecond
)

// Postgres is a bus on LISTEN/NOTIFY. Every node receives every hint. It uses
// two connections of its own, which must not pass a transaction-mode pooler.
type Postgres struct {
	config      *pgx.ConnConfig
	logger      *slog.Logger
	node        string
	subscribers subscribers
	outgoing    *backlog
	// lastPeer is when a notification last came from another node. Without other nodes, hints are sent
	// only with the heartbeat, so a single node sends one statement a second.
	lastPeer    atomic.Pointer[time.Time]
	peerArrived signal
}

var _ ports.Bus = (*Postgres)(nil)

// NewPostgres prepares a bus on the database at url. Run connects it.
func NewPostgres(url string, logger *slog.Logger) (*Postgres, error) {
	// The pool's parser also knows the pool_* parameters that the URL may carry.
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		return nil, errors.New("not a PostgreSQL URL like postgres://user:password@host/database")
	}
	config.ConnConfig.RuntimeParams["application_name"] = "agenthub bus"
	return &Postgres{
		config:      config.ConnConfig,
		logger:      logger.With("bus", "postgres"),
		node:        rand.Text(),
		outgoing:    newBacklog(),
		peerArrived: newSignal(),
	}, nil
}

func (p *Postgres) Publish(topic string, position int64) {
	p.outgoing.put(topic, position)
}

func (p *Postgres) Subscribe(topic string, heard func(position int64)) (cancel func()) {
	return p.subscribers.add(topic, heard)
}

// Run keeps the bus connected until ctx ends.
func (p *Postgres) Run(ctx context.Context) {
	stayConnected(ctx, p.logger, p.session)
}

func (p *Postgres) session(ctx context.Context, onConnected func()) error {
	setup, cancel := context.WithTimeout(ctx, linkTimeout)
	defer cancel()
	listener, err := pgx.ConnectConfig(setup, p.config)
	if err != nil {
		return err
	}
	defer closeConn(ctx, listener)
	sender, err := pgx.ConnectConfig(setup, p.config)
	if err != nil {
		return err
	}
	defer closeConn(ctx, sender)
	if _, err := listener.Exec(setup, listenSQL); err != nil {
		return fmt.Errorf("listen: %w", err)
	}

	onConnected()
	// Until their heartbeats are overdue, assume that there are other nodes.
	p.lastPeer.Store(new(time.Now()))
	p.subscribers.notifyAllMissed()
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return p.receive(ctx, listener) })
	group.Go(func() error { return p.send(ctx, sender) })
	return group.Wait()
}

func closeConn(ctx context.Context, conn *pgx.Conn) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), heartbeat)
	defer cancel()
	_ = conn.Close(ctx)
}

// receive also gets this node's own heartbeats, so silence means that the connection is broken.
func (p *Postgres) receive(ctx context.Context, conn *pgx.Conn) error {
	for {
		wait, cancel := context.WithTimeout(ctx, linkTimeout)
		notification, err := conn.WaitForNotification(wait)
		cancel()
		if errors.Is(err, context.DeadlineExceeded) {
			return errors.New("LISTEN hears nothing: the link is dead, or passes a pooler in transaction mode")
		}
		if err != nil {
			return fmt.Errorf("receive: %w", err)
		}
		node, hints := decodePayload(notification.Payload)
		if node == p.node {
			continue
		}
		wasAlone := p.alone()
		p.lastPeer.Store(new(time.Now()))
		if wasAlone {
			p.peerArrived.wake()
		}
		for topic, position := range hints {
			p.subscribers.notify(topic, position)
		}
	}
}

func (p *Postgres) alone() bool {
	return time.Since(*p.lastPeer.Load()) > linkTimeout
}

func (p *Postgres) send(ctx context.Context, conn *pgx.Conn) error {
	notify := func(positions map[string]int64) error {
		ctx, cancel := context.WithTimeout(ctx, linkTimeout)
		defer cancel()
		_, err := conn.Exec(ctx, notifySQL, pgx.QueryExecModeExec, encodePayloads(p.node, positions))
		return err
	}
	for {
		if err := p.outgoing.drain(notify); err != nil {
			return fmt.Errorf("notify: %w", err)
		}
		sleep(ctx, notifySpacing)
		wake := p.outgoing.filled
		if p.alone() {
			wake = p.peerArrived
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-wake:
		case <-time.After(heartbeat):
		}
	}
}

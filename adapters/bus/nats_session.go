package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"
)

const (
	// publishSpacing is the pause between two sends, so that under load several hints share one system call.
	publishSpacing = time.Millisecond
	inboxSize      = 1 << 14
)

// natsSession is one connection and the subscriptions made on it.
type natsSession struct {
	*NATS
	conn       *nats.Conn
	subscribed map[string]*nats.Subscription
	// inbox is shared by all subscriptions, so that they need no goroutine each.
	inbox      chan *nats.Msg
	overflowed signal
	closed     signal
}

func (n *NATS) session(ctx context.Context, onConnected func()) (err error) {
	s := &natsSession{
		NATS:       n,
		subscribed: map[string]*nats.Subscription{},
		inbox:      make(chan *nats.Msg, inboxSize),
		overflowed: newSignal(),
		closed:     newSignal(),
	}
	// The library's own reconnection would not tell subscribers of the gap.
	s.conn, err = nats.Connect(n.url, nats.Name("agenthub"), nats.NoReconnect(), nats.NoEcho(),
		nats.PingInterval(heartbeat), nats.MaxPingsOutstanding(int(linkTimeout/heartbeat)-1), nats.FlusherTimeout(linkTimeout),
		nats.ClosedHandler(func(*nats.Conn) { s.closed.wake() }), nats.ErrorHandler(s.report))
	if err != nil {
		return err
	}
	defer s.conn.Close()

	onConnected()
	for _, topic := range n.subscribers.topics() {
		n.changed.put(topic, missed)
	}
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return s.receive(ctx) })
	group.Go(func() error { return drainEach(ctx, n.outgoing, s.publish) })
	group.Go(func() error {
		return drainEach(ctx, n.changed, func(topics map[string]int64) error { return s.resubscribe(ctx, topics) })
	})
	return group.Wait()
}

func (s *natsSession) report(_ *nats.Conn, _ *nats.Subscription, err error) {
	if errors.Is(err, nats.ErrSlowConsumer) {
		s.overflowed.wake()
		return
	}
	s.logger.Warn("NATS refused a request", "error", err)
}

func (s *natsSession) receive(ctx context.Context) error {
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-s.closed:
			return cmp.Or(s.conn.LastError(), nats.ErrConnectionClosed)
		case <-s.overflowed:
			s.subscribers.notifyAllMissed()
		case message := <-s.inbox:
			if position, err := strconv.ParseInt(string(message.Data), 10, 64); err == nil {
				s.subscribers.notify(s.topic(message.Subject), position)
			}
		}
	}
}

func drainEach(ctx context.Context, waiting *backlog, send func(map[string]int64) error) error {
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-waiting.filled:
		}
		if err := waiting.drain(send); err != nil {
			return err
		}
		sleep(ctx, publishSpacing)
	}
}

func (s *natsSession) publish(positions map[string]int64) error {
	for topic, position := range positions {
		if err := s.conn.Publish(s.subject(topic), strconv.AppendInt(nil, position, 10)); err != nil {
			return fmt.Errorf("publish: %w", err)
		}
	}
	return nil
}

// resubscribe makes the server's subscriptions match this node's. Hints sent before that are
// lost, so the new subscribers are told that they may have missed some.
func (s *natsSession) resubscribe(ctx context.Context, topics map[string]int64) (err error) {
	var added []string
	for topic := range topics {
		current, wanted := s.subscribed[topic], len(s.subscribers.of(topic)) > 0
		switch {
		case wanted && current == nil:
			s.subscribed[topic], err = s.conn.ChanSubscribe(s.subject(topic), s.inbox)
			added = append(added, topic)
		case !wanted && current != nil:
			err = current.Unsubscribe()
			delete(s.subscribed, topic)
		}
		if err != nil {
			return fmt.Errorf("subscribe: %w", err)
		}
	}
	if len(added) == 0 {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, linkTimeout)
	defer cancel()
	if err := s.conn.FlushWithContext(ctx); err != nil {
		return fmt.Errorf("subscribe: %w", err)
	}
	for _, topic := range added {
		s.subscribers.notify(topic, missed)
	}
	return nil
}

package auditlog

import (
	"context"
	"errors"
	"time"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/ports"
)

// holdTime is how long other nodes leave the sink to one that may have died while writing to it.
const holdTime = 15 * time.Second

// Export writes every stored event to the sink, oldest first. Like Verify, it takes no caller.
func (s *Service) Export(ctx context.Context, sink ports.AuditSink) error {
	return s.each(ctx, 0, func(events []audit.Event) error { return sink.Write(ctx, events) })
}

// forward gives the sink the next sealed events. Only sealed ones have a final order.
func (s *Service) forward(ctx context.Context) (more bool, err error) {
	head, err := s.store.AuditChain.Last(ctx)
	if err != nil {
		return false, err
	}
	taken, err := s.store.AuditForwarding.Position(ctx)
	if err != nil || taken >= head.Last {
		return false, err
	}
	if held, err := s.hold(ctx, holdTime, 0); err != nil || !held {
		return false, err
	}
	taken, err = s.forwardPage(ctx, head.Last)
	// Letting go even after a failure gives a node whose sink works its turn.
	_, releasing := s.hold(ctx, 0, taken)
	return true, errors.Join(err, releasing)
}

func (s *Service) forwardPage(ctx context.Context, last int64) (taken int64, err error) {
	after, err := s.store.AuditForwarding.Position(ctx) // again, now that no other node can move it
	if err != nil {
		return 0, err
	}
	events, err := s.store.Audit.Between(ctx, after, last, eventPage)
	if err != nil {
		return 0, err
	}
	if len(events) == 0 {
		return last, nil
	}
	// A sink may block for ever, as a full pipe does. That must not hold up a shutdown.
	written := make(chan error, 1)
	go func() { written <- s.sink.Write(ctx, events) }()
	select {
	case err = <-written:
	case <-ctx.Done():
		err = ctx.Err()
	}
	if err != nil {
		return 0, err
	}
	return events[len(events)-1].Position, nil
}

func (s *Service) hold(ctx context.Context, duration time.Duration, taken int64) (held bool, err error) {
	err = s.store.InTx(ctx, func(ctx context.Context) error {
		held, err = s.store.AuditForwarding.Hold(ctx, s.holder, time.Now().Add(duration), taken)
		return err
	})
	return held, err
}

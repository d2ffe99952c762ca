package auditlog

import (
	"context"
	"math"
	"slices"

	"github.com/agenthub-go/agenthub/domain/audit"
)

const eventPage = 1000

// Verdict describes a log that passed verification.
type Verdict struct {
	Sealed   int
	Unsealed int
	// Head is the newest seal. Noting it elsewhere is what shows later that the log's end was not cut off.
	Head audit.Seal
}

// Verify checks every event and seal, and returns an audit.TamperedError for the
// first that is not as the hub wrote it. It takes no caller: it is for whoever
// holds the database and the master key. The hub may be running.
func (s *Service) Verify(ctx context.Context) (Verdict, error) {
	for {
		verdict, pruned, err := s.verify(ctx)
		if !pruned {
			return verdict, err
		}
	}
}

// verify reports pruned if the hub removes what it is about to check.
func (s *Service) verify(ctx context.Context) (verdict Verdict, pruned bool, err error) {
	seals, err := s.store.AuditChain.After(ctx, 0, sealPage)
	if err != nil {
		return verdict, false, err
	}
	verdict.Head, seals = s.start(seals)
	early, err := s.store.Audit.Between(ctx, math.MinInt64, verdict.Head.Last, 1)
	if err != nil {
		return verdict, false, err
	}
	if len(early) > 0 {
		return verdict, false, audit.TamperedError{Place: early[0].Place(), Finding: "it was inserted before the start of the chain"}
	}
	for len(seals) > 0 {
		for _, seal := range seals {
			if err := s.check(ctx, verdict.Head, seal); err != nil {
				err = s.unlessPruned(ctx, seal, err)
				return verdict, err == nil, err
			}
			verdict.Head, verdict.Sealed = seal, verdict.Sealed+seal.Events
		}
		if seals, err = s.store.AuditChain.After(ctx, verdict.Head.Number, sealPage); err != nil {
			return verdict, false, err
		}
	}
	err = s.each(ctx, verdict.Head.Last, func(events []audit.Event) error {
		for _, e := range events {
			if err := s.key.CheckEvent(e); err != nil {
				return err
			}
		}
		verdict.Unsealed += len(events)
		return nil
	})
	return verdict, false, err
}

// start splits the oldest seals into the one that the chain now starts after, and the rest.
func (s *Service) start(oldest []audit.Seal) (audit.Seal, []audit.Seal) {
	if len(oldest) > 0 && slices.ContainsFunc(s.keysSince(oldest[0]), func(key audit.Key) bool { return key.IsPruned(oldest[0]) }) {
		return oldest[0], oldest[1:]
	}
	return audit.Seal{}, oldest
}

func (s *Service) check(ctx context.Context, previous, seal audit.Seal) error {
	events, err := s.store.Audit.Between(ctx, previous.Last, seal.Last, sealSize+1)
	if err != nil {
		return err
	}
	return s.keysSince(seal)[0].CheckSeal(previous, seal, events)
}

// unlessPruned drops the failure of a seal if a node has pruned it since it was read.
func (s *Service) unlessPruned(ctx context.Context, seal audit.Seal, failure error) error {
	oldest, err := s.store.AuditChain.After(ctx, 0, 1)
	if err != nil {
		return err
	}
	if start, _ := s.start(oldest); start.Number > 0 && start.Number >= seal.Number {
		return nil
	}
	return failure
}

// each pages through the events above a position.
func (s *Service) each(ctx context.Context, after int64, visit func([]audit.Event) error) error {
	for {
		events, err := s.store.Audit.Between(ctx, after, math.MaxInt64, eventPage)
		if err != nil || len(events) == 0 {
			return err
		}
		if err := visit(events); err != nil || len(events) < eventPage {
			return err
		}
		after = events[len(events)-1].Position
	}
}

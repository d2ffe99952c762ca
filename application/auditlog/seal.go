package auditlog

import (
	"context"
	"math"

	"github.com/agenthub-go/agenthub/domain/audit"
)

const (
	// sealSize bounds a seal, and so the work of one transaction and the memory of verifying.
	sealSize = 2000
	sealPage = 1000
)

func (s *Service) seal(ctx context.Context) (more bool, err error) {
	last, err := s.store.AuditChain.Last(ctx)
	if err != nil {
		return false, err
	}
	links, err := s.store.AuditChain.Unsealed(ctx, last.Last, sealSize)
	if err != nil || len(links) == 0 {
		return false, err
	}
	err = s.store.InTx(ctx, func(ctx context.Context) error {
		// If another node was first, it will go on with the rest.
		more, err = s.store.AuditChain.Add(ctx, s.key.NextSeal(last, links))
		return err
	})
	return more && len(links) == sealSize, err
}

// prune deletes whole seals that are past retention, and that the sink, if there is one, has taken.
func (s *Service) prune(ctx context.Context) (more bool, err error) {
	taken := int64(math.MaxInt64)
	if s.sink != nil {
		if taken, err = s.store.AuditForwarding.Position(ctx); err != nil {
			return false, err
		}
	}
	seals, err := s.store.AuditChain.After(ctx, 0, sealPage)
	if err != nil {
		return false, err
	}
	previous, seals := s.start(seals)
	var newest audit.Seal
	for events := 0; len(seals) > 0 && events < sealSize; seals = seals[1:] {
		seal := seals[0]
		if !seal.NewestAt.Before(s.oldestKept()) || seal.Last > taken {
			break
		}
		// Pruning a seal that someone has backdated or emptied would erase their traces, under the hub's own mark.
		if err := s.check(ctx, previous, seal); err != nil {
			return false, s.unlessPruned(ctx, seal, err)
		}
		previous, newest, events = seal, seal, events+seal.Events
	}
	if newest.Number == 0 {
		return false, nil
	}
	return true, s.store.InTx(ctx, func(ctx context.Context) error { return s.store.AuditChain.Prune(ctx, s.key.MarkPruned(newest)) })
}

package auditlog

import (
	"cmp"
	"context"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/domain/audit"
)

// EarlierKey signed and sealed the log up to a position, before the master key was changed.
type EarlierKey struct {
	Key          audit.Key
	LastPosition int64
}

// UseEarlierKeys gives the keys that verify the log's older parts, oldest first. Call it before the service is in use.
func (s *Service) UseEarlierKeys(keys []EarlierKey) { s.earlierKeys = keys }

// Retire seals every event, and returns the present key as an earlier one. It is for a hub that is stopped.
func (s *Service) Retire(ctx context.Context) (EarlierKey, error) {
	if err := every.UntilDone(s.seal)(ctx); err != nil {
		return EarlierKey{}, err
	}
	last, err := s.store.AuditChain.Last(ctx)
	return EarlierKey{Key: s.key, LastPosition: last.Last}, cmp.Or(err, ctx.Err())
}

// keysSince returns the key that made the seal, and then every later one.
func (s *Service) keysSince(seal audit.Seal) (keys []audit.Key) {
	for _, earlier := range s.earlierKeys {
		if seal.Last <= earlier.LastPosition {
			keys = append(keys, earlier.Key)
		}
	}
	return append(keys, s.key)
}

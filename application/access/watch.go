package access

import (
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

type watch struct {
	caller identity.Principal
	ended  func(cause error)
}

type watches struct {
	mu   sync.Mutex
	open map[*watch]struct{}
}

// Watch calls ended once, within a second of the caller's credential or agent
// ending, unless stop was called first. It is for sockets, streams and long
// polls. ended must not block.
func (a *Authority) Watch(caller identity.Principal, ended func(cause error)) (stop func()) {
	w := &watch{caller: caller, ended: ended}
	a.watches.mu.Lock()
	defer a.watches.mu.Unlock()
	if a.watches.open == nil {
		a.watches.open = map[*watch]struct{}{}
	}
	a.watches.open[w] = struct{}{}
	return func() { a.watches.remove(w) }
}

func (ws *watches) remove(w *watch) (wasOpen bool) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	_, wasOpen = ws.open[w]
	delete(ws.open, w)
	return wasOpen
}

// checkWatches looks at every watch, which takes only cache hits, and so needs no index by agent or credential.
func (a *Authority) checkWatches(ctx context.Context) error {
	a.watches.mu.Lock()
	open := slices.Collect(maps.Keys(a.watches.open))
	a.watches.mu.Unlock()
	for _, w := range open {
		_, err := a.validatePrincipal(ctx, w.caller)
		if err = asAuthError(err); !fault.Is(err, fault.Unauthenticated) {
			if err != nil {
				return err
			}
			continue
		}
		if a.watches.remove(w) {
			w.ended(err)
		}
	}
	return nil
}

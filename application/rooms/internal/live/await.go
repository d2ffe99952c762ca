package live

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// Await calls look, and again whenever something happens in the caller's rooms or
// to its credential, until look is done, the time is up or the context ends.
func Await(ctx context.Context, s *Service, caller identity.Principal, wait time.Duration, look func(context.Context) (done bool, err error)) error {
	timer := time.NewTimer(wait)
	defer timer.Stop()
	woken := waker{every.NewSignal()}
	// The context only cuts the waiting short, as at shutdown; it must not turn a read into an error.
	reading := context.WithoutCancel(ctx)
	session, err := s.open(reading, caller, messaging.Resume{}, woken, hidden)
	if err != nil {
		return err
	}
	defer session.Close()
	for {
		if done, err := look(reading); done || err != nil {
			return err
		}
		select {
		case <-woken.Signal:
		case <-timer.C:
			return nil
		case <-ctx.Done():
			return nil
		}
	}
}

// waker is a listener that only wants to know that there is something to look at.
type waker struct{ every.Signal }

func (waker) Format() Format                { return noFormat{} }
func (w waker) Send(...[]byte)              { w.Ring() }
func (waker) Drained(context.Context) error { return nil }
func (w waker) Ended(error)                 { w.Ring() }

type noFormat struct{}

func (noFormat) Encode(Update) []byte { return nil }

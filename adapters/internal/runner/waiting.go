package runner

import (
	"context"
	"net/http"
	"sync/atomic"
	"time"
)

// backoff doubles its pauses from one second to fifteen.
type backoff struct{ pause time.Duration }

func (b *backoff) next() time.Duration {
	b.pause = min(max(2*b.pause, time.Second), 15*time.Second)
	return b.pause
}

func (b *backoff) wait(ctx context.Context) { sleep(ctx, b.next(), nil) }

// sleep ends early if ctx ends or woken is signalled.
func sleep(ctx context.Context, pause time.Duration, woken <-chan struct{}) {
	select {
	case <-ctx.Done():
	case <-woken:
	case <-time.After(pause):
	}
}

// signal never blocks. The channel has room for one.
func signal(channel chan<- struct{}) {
	select {
	case channel <- struct{}{}:
	default:
	}
}

func (r *Runner) httpClient() *http.Client {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.MaxIdleConnsPerHost = 4 + 2*r.Parallel
	return &http.Client{
		Transport:     &outageLog{runner: r, next: transport},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
}

// outageLog logs when the hub goes and when it returns. The client retries in silence.
type outageLog struct {
	runner *Runner
	next   http.RoundTripper
	away   atomic.Bool
}

func (o *outageLog) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := o.next.RoundTrip(request)
	switch {
	case err == nil && o.away.Swap(false):
		o.runner.logf("the hub is back")
	case err != nil && request.Context().Err() == nil && !o.away.Swap(true):
		o.runner.logf("cannot reach the hub at %s, and will keep trying; check that it runs, and AGENTHUB_URL: %v", o.runner.HubURL, err)
	}
	return response, err
}

package bus

import "sync"

// maxBacklog bounds memory through a long outage. Hints past it are dropped,
// which the port allows.
const maxBacklog = 100_000

// backlog holds topics until the network can take them, each with its highest
// position.
type backlog struct {
	mu        sync.Mutex
	positions map[string]int64
	// filled has a value whenever there may be something to take.
	filled signal
}

func newBacklog() *backlog {
	return &backlog{positions: map[string]int64{}, filled: newSignal()}
}

func (b *backlog) put(topic string, position int64) {
	b.mu.Lock()
	if held, ok := b.positions[topic]; ok || len(b.positions) < maxBacklog {
		b.positions[topic] = max(held, position)
	}
	b.mu.Unlock()
	b.filled.wake()
}

// drain passes all waiting hints to send. If send fails, it keeps them for the next call.
func (b *backlog) drain(send func(positions map[string]int64) error) error {
	b.mu.Lock()
	taken := b.positions
	b.positions = map[string]int64{}
	b.mu.Unlock()
	err := send(taken)
	if err != nil {
		for topic, position := range taken {
			b.put(topic, position)
		}
	}
	return err
}

// signal wakes one goroutine. Several calls of wake before it runs count as one.
type signal chan struct{}

func newSignal() signal { return make(signal, 1) }

func (s signal) wake() {
	select {
	case s <- struct{}{}:
	default:
	}
}

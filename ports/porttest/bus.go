package porttest

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/ports"
)

// Bus checks an adapter of [ports.Bus] over a healthy network. For each test,
// connect returns the running buses of that many nodes of one new hub; they
// need not have connected yet.
func Bus(t *testing.T, connect func(t *testing.T, nodes int) []ports.Bus) {
	t.Helper()
	for name, check := range map[string]func(t *testing.T, a, b, c ports.Bus){
		"every subscriber of every other node hears": busReachesOthers,
		"topics are kept apart":                      busKeepsTopicsApart,
		"a hint just after subscribing is not lost":  busCoversNewSubscriptions,
		"cancel ends one subscription":               busCancels,
		"a burst ends at its highest positions":      busMergesBursts,
		"a subscriber may call the bus":              busIsReentrant,
	} {
		t.Run(name, func(t *testing.T) {
			nodes := connect(t, 3)
			check(t, nodes[0], nodes[1], nodes[2])
		})
	}
}

const (
	busDeadline = 30 * time.Second
	busPoll     = 2 * time.Millisecond
)

// hintLog records what one subscriber heard.
type hintLog struct {
	mu        sync.Mutex
	positions []int64
	cancel    func()
}

func logHints(bus ports.Bus, topic string) *hintLog {
	log := &hintLog{}
	log.cancel = bus.Subscribe(topic, func(position int64) {
		log.mu.Lock()
		defer log.mu.Unlock()
		log.positions = append(log.positions, position)
	})
	return log
}

func (l *hintLog) heard(position int64) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Contains(l.positions, position)
}

// repeatHint publishes until every log has the hint, which shows that their
// subscriptions have taken effect.
func repeatHint(t *testing.T, from ports.Bus, topic string, position int64, logs ...*hintLog) {
	t.Helper()
	require.Eventually(t, func() bool {
		from.Publish(topic, position)
		return !slices.ContainsFunc(logs, func(log *hintLog) bool { return !log.heard(position) })
	}, busDeadline, busPoll, "position %d of %q was not heard", position, topic)
}

func busReachesOthers(t *testing.T, a, b, c ports.Bus) {
	own, second := logHints(a, "news"), logHints(b, "news")

	repeatHint(t, a, "news", 7, second, logHints(b, "news"), logHints(c, "news"))
	repeatHint(t, b, "news", math.MaxInt64, own)

	assert.False(t, own.heard(7), "a node heard itself")
	assert.False(t, second.heard(math.MaxInt64), "a node heard itself")
}

func busKeepsTopicsApart(t *testing.T, a, b, _ ports.Bus) {
	topics := []string{"room", "Room", "room.1", "room_1", "room-1", "room..1", ".room.", strings.Repeat("x", 99) + "1", strings.Repeat("x", 99) + "2"}
	logs := make([]*hintLog, len(topics))
	for i, topic := range topics {
		logs[i] = logHints(b, topic)
	}
	for i, topic := range topics {
		repeatHint(t, a, topic, int64(i+1), logs[i])
	}
	for i, log := range logs {
		for j := range topics {
			assert.Equal(t, i == j, log.heard(int64(j+1)), "%q hearing %q", topics[i], topics[j])
		}
	}
}

func busCoversNewSubscriptions(t *testing.T, a, b, _ ports.Bus) {
	for i := range 20 {
		topic := fmt.Sprint("room.", i)
		log := logHints(b, topic)
		a.Publish(topic, 5)
		require.Eventually(t, func() bool { return log.heard(5) || log.heard(0) }, busDeadline, busPoll)
	}
}

func busCancels(t *testing.T, a, b, _ ports.Bus) {
	gone, kept := logHints(b, "news"), logHints(b, "news")
	repeatHint(t, a, "news", 1, gone, kept)

	gone.cancel()
	gone.cancel()
	repeatHint(t, a, "news", 2, kept)
	kept.cancel()
	repeatHint(t, a, "news", 3, logHints(b, "news"))

	assert.False(t, gone.heard(2))
	assert.False(t, kept.heard(3))
}

func busMergesBursts(t *testing.T, a, b, _ ports.Bus) {
	const topics, publishers, highest = 500, 4, 9
	logs := map[string]*hintLog{}
	for i := range topics {
		topic := fmt.Sprintf("room.%036d", i)
		logs[topic] = logHints(b, topic)
	}
	require.Eventually(t, func() bool {
		ready := true
		for topic, log := range logs {
			a.Publish(topic, 1)
			ready = ready && log.heard(1)
		}
		return ready
	}, busDeadline, busPoll)

	var burst sync.WaitGroup
	for i := range int64(publishers) {
		burst.Go(func() {
			for topic := range logs {
				a.Publish(topic, highest-i)
			}
		})
	}
	burst.Wait()

	for topic, log := range logs {
		require.Eventually(t, func() bool { return log.heard(highest) }, busDeadline, busPoll, topic)
	}
}

func busIsReentrant(t *testing.T, a, b, _ ports.Bus) {
	var answered atomic.Bool
	a.Subscribe("answer", func(position int64) { answered.CompareAndSwap(false, position == 2) })
	b.Subscribe("question", func(int64) {
		b.Subscribe("question", func(int64) {})()
		b.Publish("answer", 2)
	})

	require.Eventually(t, func() bool {
		a.Publish("question", 1)
		return answered.Load()
	}, busDeadline, busPoll)
}

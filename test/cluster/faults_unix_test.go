//go:build unix

package cluster_test

import (
	"flag"
	"math/rand/v2"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/pgtest"
)

var (
	chaosFor  = flag.Duration("chaos.for", 12*time.Second, "how long the fault test goes on causing faults")
	chaosSeed = flag.Uint64("chaos.seed", 1, "the seed of the faults' order, victims and lengths")
)

// fault breaks something about one node or the whole cluster.
type fault struct {
	name  string
	cause func(node int) (repair func())
}

// faults lists them in the order of repair: a node cannot start without its database.
func (c *cluster) faults(t *testing.T, database *pgtest.Server) []fault {
	return []fault{
		{"PostgreSQL crashes", func(int) func() {
			database.Crash()
			return func() { database.Restart(t) }
		}},
		{"a node is cut off from PostgreSQL", func(node int) func() {
			c.databases[node].all.freeze()
			return c.databases[node].all.open
		}},
		{"the bus dies", func(int) func() { return c.killBus(t) }},
		{"a node is cut off from the bus", c.cutBus},
		{"a node freezes", func(node int) func() {
			pid := c.nodes[node].Process().PID()
			require.NoError(t, syscall.Kill(pid, syscall.SIGSTOP))
			return func() { require.NoError(t, syscall.Kill(pid, syscall.SIGCONT)) }
		}},
		{"a node is killed", func(node int) func() {
			c.nodes[node].Kill()
			return func() { c.nodes[node].Start(t) }
		}},
	}
}

func TestFaultsLoseAndRepeatNothing(t *testing.T) {
	eachBus(t, func(t *testing.T, bus busKind) {
		database := pgtest.Private(t)
		c := startCluster(t, 3, bus, database.URL())
		w := newWorkload(t, c.nodes)
		w.start(t)
		w.startRevoking(t)

		random, faults, caused := rand.New(rand.NewPCG(*chaosSeed, 0)), c.faults(t, database), map[string]int{}
		longest := min(*chaosFor/4, revocationBound+3*time.Second)
		for end := time.Now().Add(*chaosFor); time.Now().Before(end) && !t.Failed(); {
			// Each round causes every fault once, two at a time, on different nodes.
			for pair := range slices.Chunk(random.Perm(len(faults)), 2) {
				w.awaitProgress(t)
				slices.Sort(pair)
				victims := random.Perm(len(c.nodes))
				var repairs []func()
				for i, kind := range pair {
					repairs = append(repairs, faults[kind].cause(victims[i]))
					caused[faults[kind].name]++
				}
				time.Sleep(time.Duration(random.Int64N(int64(longest))))
				for _, repair := range repairs {
					repair()
				}
			}
		}
		w.awaitProgress(t)

		h := w.finish(t)
		require.NotEmpty(t, h.lastAccepted)
		t.Logf("seed %d, faults %v", *chaosSeed, caused)
		t.Logf("%d messages acknowledged, each heard by %d listeners; the longest send took %s",
			len(h.acknowledged), len(h.heard), w.longestSend.Round(time.Millisecond))
		t.Logf("%d credentials revoked; the latest accepted use began %s afterwards", len(h.lastAccepted), slices.Max(h.lastAccepted).Round(time.Millisecond))
	})
}

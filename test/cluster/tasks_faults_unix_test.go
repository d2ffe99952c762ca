//go:build unix

package cluster_test

import (
	"context"
	"encoding/json"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/child"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/pgtest"
)

// mostOpenTasks keeps the backlog small enough to finish soon after the last fault.
const mostOpenTasks = 60

// taskLoad is an agent that creates tasks, an admin that approves them, and worker processes.
type taskLoad struct {
	nodes          []*hubtest.Hub
	creator, admin *client.Client
	actors         []hubtest.Actor
	// workers holds the running process of each actor, and ran every process that there has been.
	workers, ran []*hubtest.Process

	stopping atomic.Bool
	creating sync.WaitGroup
	history  taskHistory
}

func startTaskLoad(t *testing.T, nodes []*hubtest.Hub) *taskLoad {
	balancer := &workload{nodes: nodes}
	l := &taskLoad{
		nodes: nodes, creator: balancer.client(t, nodes[0].NewAgent(t)), admin: balancer.client(t, nodes[0].NewAdmin(t)),
		workers: make([]*hubtest.Process, len(nodes)), history: taskHistory{approving: map[string]time.Time{}},
	}
	for i := range l.workers {
		l.actors = append(l.actors, nodes[0].NewAgent(t))
		l.startWorker(t, i)
	}
	t.Cleanup(l.creating.Wait)
	l.creating.Go(func() {
		if err := l.create(t.Context()); t.Context().Err() == nil {
			assert.NoError(t, err, "the creator gave up")
		}
	})
	return l
}

func (l *taskLoad) startWorker(t *testing.T, i int) {
	words := []string{l.actors[i].Credential.ClientID, l.actors[i].Credential.ClientSecret}
	for _, node := range l.nodes {
		words = append(words, node.URL)
	}
	cmd := child.Command(syscall.SIGKILL, os.Args[0])
	cmd.Env = []string{workerVariable + "=" + strings.Join(words, " ")}
	l.workers[i] = hubtest.Spawn(t, cmd)
	l.ran = append(l.ran, l.workers[i])
}

func (l *taskLoad) create(ctx context.Context) error {
	random := rand.New(rand.NewPCG(*chaosSeed, 1))
	for h := &l.history; !l.stopping.Load(); time.Sleep(sendPause) {
		if count := len(h.created); count >= mostOpenTasks {
			if oldest, err := l.creator.Task(ctx, h.created[count-mostOpenTasks], time.Second); err != nil {
				return err
			} else if !oldest.Ended() {
				continue
			}
		}
		draft := client.NewTask{Title: "work", MaxAttempts: 1000, NeedsApproval: random.IntN(8) == 0}
		for range min(random.IntN(3), len(h.created)) {
			draft.DependsOn = append(draft.DependsOn, h.created[max(len(h.created)-1-random.IntN(30), 0)])
		}
		made, err := l.creator.CreateTask(ctx, draft)
		if err != nil {
			return err
		}
		if h.created = append(h.created, made.ID); made.NeedsApproval {
			if err := l.approve(ctx, made); err != nil {
				return err
			}
		}
	}
	return nil
}

// approve gives workers a moment in which to start too early, and looks before it repeats, since an approval whose answer was lost may stand.
func (l *taskLoad) approve(ctx context.Context, k client.Task) error {
	for {
		time.Sleep(2 * sendPause)
		p, err := l.admin.Proposal(ctx, k.ProposalID, 0)
		if _, sent := l.history.approving[k.ID]; err != nil || sent && p.Status != "VALIDATED" {
			return err
		} else if !sent {
			l.history.approving[k.ID] = time.Now().Truncate(time.Millisecond)
		}
		_, _ = l.admin.ApproveProposal(ctx, p.ID, p.Digest)
	}
}

func (l *taskLoad) completions() (count int) {
	for _, process := range l.ran {
		count += strings.Count(process.Stdout(), `{"Completed"`)
	}
	return count
}

func (l *taskLoad) awaitProgress(t *testing.T) {
	t.Helper()
	goal := l.completions() + 10
	hubtest.Eventually(t, "more tasks are done", func() bool { return l.completions() >= goal })
}

func (l *taskLoad) faults(t *testing.T, c *cluster) []fault {
	signal := func(worker int, signal syscall.Signal) {
		require.NoError(t, syscall.Kill(l.workers[worker].PID(), signal))
	}
	return []fault{
		{"PostgreSQL falls silent", func(int) func() {
			for _, database := range c.databases {
				database.all.freeze()
			}
			return func() {
				for _, database := range c.databases {
					database.all.open()
				}
			}
		}},
		{"a worker is killed", func(worker int) func() {
			signal(worker, syscall.SIGKILL)
			return func() { l.startWorker(t, worker) }
		}},
		{"a worker freezes past its leases", func(worker int) func() {
			signal(worker, syscall.SIGSTOP)
			wake := time.Now().Add(chaosLease + time.Second/2)
			return func() { time.Sleep(time.Until(wake)); signal(worker, syscall.SIGCONT) }
		}},
	}
}

// finish lets the workers empty the queue, and returns the history.
func (l *taskLoad) finish(t *testing.T) taskHistory {
	l.stopping.Store(true)
	l.creating.Wait()
	h := l.history
	for _, id := range h.created {
		if k, err := l.creator.Task(t.Context(), id, 2*hubtest.Patience); err != nil || !k.Ended() {
			break // the checker reports it
		}
	}
	h.stored = map[string]client.Task{}
	for page := (client.TaskPage{HasMore: true}); page.HasMore; {
		var err error
		page, err = l.creator.Tasks(t.Context(), client.TaskQuery{Cursor: page.NextCursor, Limit: 200})
		require.NoError(t, err)
		for _, k := range page.Tasks {
			h.stored[k.ID] = k
		}
	}
	for _, process := range l.ran {
		for line := range strings.Lines(process.Stdout()) {
			if strings.HasSuffix(line, "\n") {
				h.observed = append(h.observed, observation{})
				require.NoError(t, json.Unmarshal([]byte(line), &h.observed[len(h.observed)-1]))
			}
		}
	}
	return h
}

func TestFaultsLoseNoTaskAndShareNoLock(t *testing.T) {
	t.Parallel()
	database := pgtest.Private(t)
	c := startCluster(t, 3, notify, database.URL())
	l := startTaskLoad(t, c.nodes)

	// What takes the database away comes first, so that it is repaired before a node is started.
	random, faults, caused := rand.New(rand.NewPCG(*chaosSeed, 0)), slices.Concat(l.faults(t, c), c.faults(t, database)), map[string]int{}
	longest := min(*chaosFor/4, 4*chaosLease)
	for end := time.Now().Add(*chaosFor); time.Now().Before(end) && !t.Failed(); {
		for some := range slices.Chunk(random.Perm(len(faults)), len(c.nodes)) {
			l.awaitProgress(t)
			slices.Sort(some)
			victims := random.Perm(len(c.nodes))
			var repairs []func()
			for i, kind := range some {
				repairs = append(repairs, faults[kind].cause(victims[i]))
				caused[faults[kind].name]++
			}
			time.Sleep(time.Duration(random.Int64N(int64(longest))))
			for _, repair := range repairs {
				repair()
			}
		}
	}
	l.awaitProgress(t)

	h := l.finish(t)
	found := h.check()
	assert.Empty(t, found[:min(len(found), 20)], "of %d findings", len(found))
	_, locks := h.holds(&found)
	attempts := 0
	for _, k := range h.stored {
		attempts += k.Attempt
	}
	require.NotEmpty(t, locks)
	t.Logf("seed %d, faults %v", *chaosSeed, caused)
	t.Logf("%d tasks done in %d attempts, %d of them approved first; %d locks", len(h.stored), attempts, len(h.approving), len(locks))
}

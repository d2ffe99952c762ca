//go:build unix

package runner_test

import (
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// point is a step of a turn: just before a POST reaches the hub, just after it has taken effect, or while the command runs.
type point struct {
	pathEnd string
	after   bool
}

var (
	whileRunning = point{}
	turnPoints   = []point{{"/locks", false}, {"/locks", true}, whileRunning, {"/messages", false}, {"/messages", true}, {"/read", false}, {"/read", true}}
	taskPoints   = []point{whileRunning, {"/complete", false}, {"/complete", true}}
)

// proxy stands between a runner and its hub. It holds the first request at its point until it is released, and then drops it.
type proxy struct {
	requests atomic.Int64
	reached  atomic.Bool
	release  func()
}

func (b *bot) behindProxy(t testing.TB, at point) *proxy {
	t.Helper()
	target, err := url.Parse(b.hub.URL)
	require.NoError(t, err)
	forward := httputil.NewSingleHostReverseProxy(target)
	forward.ErrorLog = log.New(io.Discard, "", 0)
	released := make(chan struct{})
	p := &proxy{release: sync.OnceFunc(func() { close(released) })}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		p.requests.Add(1)
		if at == whileRunning || r.Method != http.MethodPost || !strings.HasSuffix(r.URL.Path, at.pathEnd) || p.reached.Load() {
			forward.ServeHTTP(w, r)
			return
		}
		if at.after {
			forward.ServeHTTP(httptest.NewRecorder(), r)
		}
		p.reached.Store(true)
		<-released
		panic(http.ErrAbortHandler)
	}))
	t.Cleanup(func() { p.release(); server.CloseClientConnections(); server.Close() })
	b.env = append(b.env, "AGENTHUB_URL="+server.URL)
	return p
}

// interrupted is a runner that is held at one point of its work on a question or a task.
type interrupted struct {
	*bot
	at       point
	proxy    *proxy
	runner   *hubtest.Process
	question hubtest.Message
	task     task
	pids     []int
}

// holdAtEveryPoint has a runner for each point, so that they all wait out their leases together.
func holdAtEveryPoint(t *testing.T, hub *hubtest.Hub) (all []*interrupted) {
	for i, at := range slices.Concat(turnPoints, taskPoints) {
		held := &interrupted{bot: newBot(t, hub), at: at}
		held.proxy = held.behindProxy(t, at)
		held.runner = held.runScript(t, gated, "--tasks")
		if at != whileRunning {
			held.openGate(t)
		}
		if i < len(turnPoints) {
			held.question = held.ask(t, "first")
		} else {
			held.task = held.assign(t, held.asker.Client, "Work", "")
		}
		all = append(all, held)
	}
	for _, held := range all {
		if held.at == whileRunning {
			held.pids = held.awaitTurn(t, 1)
		} else {
			hubtest.Eventually(t, "the runner reaches "+held.at.pathEnd, held.proxy.reached.Load)
		}
	}
	return all
}

type lock struct {
	ID        string
	ExpiresAt time.Time
}

func (b *bot) roomLocks(t testing.TB) []lock {
	t.Helper()
	return hubtest.Read[struct{ Locks []lock }](b.Get(t, "/api/v1/locks?"+hubtest.Query("namespace", "@"+b.Name)), http.StatusOK).Locks
}

func TestKillingTheRunnerAtAnyStepLosesAndDoublesNothing(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		all, second := holdAtEveryPoint(t, hub), map[*interrupted]hubtest.Message{}
		for _, held := range all {
			require.NoError(t, syscall.Kill(held.runner.PID(), syscall.SIGKILL))
			held.runner.Wait(t)
			held.proxy.release()
			awaitGone(t, held.pids...)
			for _, left := range held.roomLocks(t) {
				assert.Less(t, time.Until(left.ExpiresAt), 25*time.Second, "another runner can take over within 30 s")
			}
			// A question that joins the first in the next turn must not get that one answered again.
			second[held] = held.ask(t, "second")
			held.runScript(t, `grep -o 'first$\|second$\|Work$'`, "--tasks")
		}
		for _, held := range all {
			assert.Contains(t, held.answerTo(t, second[held]).Body, "second")
			if held.task.ID != "" {
				held.awaitStatus(t, held.task, "done")
				continue
			}
			all := strings.Join(hubtest.Messages{Messages: held.said(t)}.Bodies(), " ")
			assert.Equal(t, 1, strings.Count(all, "answered")+strings.Count(all, "first"), "killed at %v, it said: %s", held.at, all)
		}
	})
}

func TestKillingTheHubAtAnyStepLosesAndDoublesNothing(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store)
		all := holdAtEveryPoint(t, hub)
		hub.Kill()
		for _, held := range all {
			held.proxy.release()
			held.openGate(t)
		}
		hub.Start(t)
		for _, held := range all {
			if held.task.ID != "" {
				assert.Equal(t, "answered", held.awaitStatus(t, held.task, "done").Result.Output)
			} else {
				assert.Equal(t, "answered", held.answerTo(t, held.question).Body)
			}
			held.answerTo(t, held.ask(t, "still there?"))
			awaitGone(t, held.pids...)
		}
	})
}

func TestAKilledCommandIsRunAgain(t *testing.T) {
	b := sharedBot(t)
	b.runScript(t, "echo half an answer; "+gated)
	question := b.ask(t, "work")
	pids := b.awaitTurn(t, 1)
	require.NoError(t, syscall.Kill(pids[0], syscall.SIGKILL))
	awaitGone(t, pids...)
	b.awaitTurn(t, 2)
	b.openGate(t)
	assert.Equal(t, "half an answer\nanswered", b.answerTo(t, question).Body)
}

func TestTwentyRunnersFitTheDefaultRateLimits(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_RATE_LIMITS=")
	var bots []*bot
	var members []hubtest.Actor
	asker := hub.NewAgent(t)
	for range 20 {
		b := botOf(t, hub, hub.NewAgent(t), asker)
		bots, members = append(bots, b), append(members, b.Actor)
	}
	room, everyone := hub.NewRoom(t, append(members, asker)...), ""
	for _, b := range bots {
		b.room, everyone = room, everyone+"@"+b.Name+" "
		b.runScript(t, "echo here", "--tasks") // with an OAuth token, which has the lowest limit
	}
	for range 3 {
		question := asker.Send(t, room, everyone)
		hubtest.Eventually(t, "all have answered", func() bool {
			time.Sleep(300 * time.Millisecond) // the admin has a limit too
			return len(hub.Admin.History(t, room)) >= question.Seq+len(bots)
		})
	}
	assert.Len(t, hub.Admin.History(t, room), 3*(1+len(bots)))
	assert.NotRegexp(t, `agenthub_rate_limit_exceeded_total\S* [1-9]`, string(hub.As("").Get(t, "/metrics").Body))
}

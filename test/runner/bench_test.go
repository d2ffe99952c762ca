//go:build linux

package runner_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// BenchmarkRunner takes about a minute, whatever b.N is, and all its parts run during the minute that the idle runner is watched.
func BenchmarkRunner(b *testing.B) {
	hub := hubtest.Start(b, hubtest.SQLite)
	idle := newBot(b, hub)
	counter := idle.behindProxy(b, whileRunning)
	idleRunner := idle.runScript(b, "echo ok", "--tasks")
	idle.answerTo(b, idle.ask(b, "so that it has worked once"))
	time.Sleep(time.Second)
	watchedFrom, before := time.Now(), counter.requests.Load()

	wakes := measureWakes(b, newBot(b, hub), 300)
	b.ReportMetric(milliseconds(wakes[len(wakes)/2]), "wake-median-ms")
	b.ReportMetric(milliseconds(wakes[len(wakes)*99/100]), "wake-p99-ms")
	stopping, takeover := measureFaults(b, newBot(b, hub))
	b.ReportMetric(milliseconds(stopping), "stop-ms")
	b.ReportMetric(takeover.Seconds(), "takeover-s")

	time.Sleep(time.Until(watchedFrom.Add(time.Minute)))
	b.ReportMetric(float64(counter.requests.Load()-before)/time.Since(watchedFrom).Minutes(), "idle-requests/min")
	status, err := os.ReadFile("/proc/" + strconv.Itoa(idleRunner.PID()) + "/status")
	require.NoError(b, err)
	for field, unit := range map[string]string{"RssAnon": "idle-own-MiB", "VmRSS": "idle-resident-MiB"} {
		kibibytes, err := strconv.ParseFloat(string(regexp.MustCompile(field + `:\s*(\d+)`).FindSubmatch(status)[1]), 64)
		require.NoError(b, err)
		b.ReportMetric(kibibytes/1024, unit)
	}
	b.ReportMetric(0, "ns/op")
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

// measureWakes returns the sorted times from a send's acknowledgement until the command has started and written to a pipe.
func measureWakes(b *testing.B, agent *bot, count int) (wakes []time.Duration) {
	path := filepath.Join(agent.dir, "started")
	require.NoError(b, syscall.Mkfifo(path, 0o600))
	started, err := os.OpenFile(path, os.O_RDWR, 0)
	require.NoError(b, err)
	defer started.Close()
	agent.runScript(b, "printf x > started; echo ok", "--max-turns-per-hour", "1000")
	for range count {
		question := agent.ask(b, "wake up")
		acknowledged := time.Now()
		require.NoError(b, started.SetReadDeadline(acknowledged.Add(hubtest.Patience)))
		_, err := started.Read(make([]byte, 1))
		require.NoError(b, err)
		wakes = append(wakes, time.Since(acknowledged))
		agent.awaitRead(b, question)
	}
	slices.Sort(wakes)
	return wakes
}

// measureFaults times a second runner's taking over from a killed one, and then the end of its command after a revocation.
func measureFaults(b *testing.B, agent *bot) (stopping, takeover time.Duration) {
	first := agent.runScript(b, gated)
	agent.ask(b, "work")
	agent.awaitTurn(b, 1)
	agent.runScript(b, "trap '' TERM; "+gated)
	require.NoError(b, syscall.Kill(first.PID(), syscall.SIGKILL))
	killed := time.Now()
	pids := agent.awaitTurn(b, 2)
	takeover = time.Since(killed)

	agent.hub.Admin.Delete(b, agent.Credential.Path("")).Is(204)
	revoked := time.Now()
	awaitGone(b, pids...)
	return time.Since(revoked), takeover
}

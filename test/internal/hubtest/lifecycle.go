package hubtest

import (
	"fmt"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

var (
	listening = regexp.MustCompile(`AgentHub is listening on (https?://\S+:(\d+))\n`)
	logError  = regexp.MustCompile(`(?m)WARNING: DATA RACE|^panic: |^fatal error: |^.*"level":"ERROR".*(?i:internal|panic)`)
)

// Start runs `agenthub serve flags...` and waits until it listens. A restart keeps the port.
func (h *Hub) Start(t testing.TB, flags ...string) {
	t.Helper()
	process, err := spawn(h.Command(append([]string{"serve"}, flags...)...))
	require.NoError(t, err)
	h.runs = append(h.runs, process)
	address := process.Await(t, listening)
	if h.URL == "" {
		h.URL = address[1]
		h.Admin = h.As(AdminToken)
		h.Set("PORT=" + address[2])
	}
}

// Kill ends the server as kill -9 does.
func (h *Hub) Kill() {
	for _, process := range h.runs {
		process.kill()
	}
	transport.CloseIdleConnections()
}

// Stop sends SIGTERM and requires a clean exit.
func (h *Hub) Stop(t testing.TB) {
	t.Helper()
	require.NoError(t, h.Process().cmd.Process.Signal(syscall.SIGTERM))
	h.Process().Wait(t).Succeeded()
}

// Restart kills the server and starts it again, with any changed settings.
func (h *Hub) Restart(t testing.TB, settings ...string) {
	t.Helper()
	h.Kill()
	h.Set(settings...)
	h.Start(t)
}

// Process is the server's latest run.
func (h *Hub) Process() *Process { return h.runs[len(h.runs)-1] }

// Log is all that the server has logged, in every run.
func (h *Hub) Log() string {
	var log strings.Builder
	for _, process := range h.runs {
		log.WriteString(process.stderr.String())
	}
	return log.String()
}

func (h *Hub) logErrors() error { return findLogError(h.Log()) }

func findLogError(log string) error {
	at := logError.FindStringIndex(log)
	if at == nil {
		return nil
	}
	return fmt.Errorf("the log shows a race, a panic or an internal error:\n%s", log[at[0]:min(len(log), at[0]+6000)])
}

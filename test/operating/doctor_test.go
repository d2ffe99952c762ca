package operating_test

import (
	"net"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// diagnose returns the last status of each check, and all that the doctor printed.
func diagnose(t *testing.T, hub *hubtest.Hub, flags ...string) (statuses map[string]string, printed string) {
	t.Helper()
	result := hub.Run(t, append([]string{"doctor", "--json", "--wait", "2s"}, flags...)...)
	statuses, failed := map[string]string{}, false
	for line := range strings.Lines(result.Stdout) {
		finding := hubtest.Decode[struct{ Check, Status, Remedy string }](t, []byte(line))
		statuses[finding.Check], failed = finding.Status, failed || finding.Status == "failed"
		if finding.Status == "failed" || finding.Status == "warning" {
			assert.NotEmpty(t, finding.Remedy, line)
		}
	}
	if failed {
		result.Failed()
	} else {
		result.Succeeded()
	}
	return statuses, result.Stdout
}

func assertStatus(t *testing.T, hub *hubtest.Hub, want string, checks []string, flags ...string) (printed string) {
	t.Helper()
	statuses, printed := diagnose(t, hub, flags...)
	for _, check := range checks {
		assert.Equal(t, want, statuses[check], "%s in:\n%s", check, printed)
	}
	return printed
}

func TestTheDoctorPassesAHealthyHub(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		checks := []string{"settings", "master key", "clock", "public URL", "upgrade", "events", "long poll"}
		if hub.Store == hubtest.Postgres {
			checks = append(checks, "bus")
		}
		assert.NotContains(t, assertStatus(t, hub, "ok", checks), `"status":"failed"`)
		assertStatus(t, hub, "failed", []string{"master key"}, "--master-key", strings.Repeat("another", 5))
		assertStatus(t, hub, "skipped", []string{"events", "long poll"}, "--admin-token", strings.Replace(hubtest.AdminToken, "0123", "3210", 1))
	})
}

func TestTheDoctorJudgesAProxy(t *testing.T) {
	t.Parallel()
	throughProxy := []string{"upgrade", "events", "long poll"}
	t.Run("the manual's", func(t *testing.T) {
		t.Parallel()
		hub, public := behindNginx(t, "/hub", manualConfig(t, "/hub"))
		assert.NotContains(t, assertStatus(t, hub, "ok", throughProxy), "metrics")
		assert.Contains(t, assertStatus(t, hub, "failed", []string{"public URL"}, "--public-url", hub.URL), public)
	})
	t.Run("a bad one", func(t *testing.T) {
		t.Parallel()
		hub, _ := behindNginx(t, "", `server { listen PROXY; proxy_ignore_headers X-Accel-Buffering;
			location / { proxy_pass http://HUB; } location /api/v1/tasks/ { proxy_pass http://HUB; proxy_read_timeout 1s; } }`)
		assert.Contains(t, assertStatus(t, hub, "failed", throughProxy, "--wait", "30s"), "AGENTHUB_METRICS_TOKEN")
	})
}

func TestTheDoctorNamesWhatIsBroken(t *testing.T) {
	t.Parallel()
	// A server that hangs up on everyone.
	broken, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer broken.Close()
	go func() {
		for conn, err := broken.Accept(); err == nil; conn, err = broken.Accept() {
			_ = conn.Close()
		}
	}()
	address := broken.Addr().String()
	hub := hubtest.New(t, hubtest.SQLite, "AGENTHUB_PUBLIC_URL=http://"+address, "AGENTHUB_METRIC_TOKEN=x")

	assert.Contains(t, assertStatus(t, hub, "failed", []string{"settings"}, "--port", "many"), "The nearest is AGENTHUB_METRICS_TOKEN")
	assertStatus(t, hub, "warning", []string{"store"})
	assert.NoDirExists(t, hub.DataDir, "the doctor makes nothing")

	require.NoError(t, os.Mkdir(hub.DataDir, 0o700))
	require.NoError(t, os.WriteFile(hub.DataDir+"/agenthub.db", []byte(strings.Repeat("not a database", 100)), 0o600))
	assertStatus(t, hub, "failed", []string{"store", "public URL"})
	assert.NotContains(t, assertStatus(t, hub, "failed", []string{"store", "bus"},
		"--database-url", "postgres://hub:hunter2@"+address+"/hub", "--nats-url", "nats://hub:hunter2@"+address), "hunter2")
}

// Package operating_test runs the hub as an operator does: behind nginx, with TLS, and with limits for single agents.
package operating_test

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/apidoc"
	"github.com/agenthub-go/agenthub/test/internal/child"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/need"
)

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }

func readProjectFile(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(apidoc.ModuleRoot(), name))
	require.NoError(t, err)
	return string(text)
}

// manualConfig is the manual's sample without TLS. With a prefix, it has the manual's locations for that.
func manualConfig(t *testing.T, prefix string) string {
	t.Helper()
	config := regexp.MustCompile(`(?m)^ *ssl_.*\n`).ReplaceAllString(readProjectFile(t, "docs/examples/nginx.conf"), "")
	if prefix != "" {
		config = regexp.MustCompile(`(?m)(^ *location .*\n)+`).ReplaceAllLiteralString(config, readProjectFile(t, "docs/examples/nginx-prefix.conf"))
	}
	return strings.NewReplacer("443 ssl", "PROXY", "10.0.0.11:3000", "HUB", "10.0.0.12:3000", "HUB").Replace(config)
}

// defaultConfig changes none of nginx's defaults: it rewrites Host, drops Upgrade, buffers, and waits for a minute.
func defaultConfig(prefix string) string {
	return "server { listen PROXY; location " + prefix + "/ { proxy_pass http://HUB/; } }"
}

// behindNginx starts a hub and nginx, in whose config HUB and PROXY stand for their addresses. It returns the public URL.
func behindNginx(t *testing.T, prefix, config string) (*hubtest.Hub, string) {
	t.Helper()
	onPath, _ := exec.LookPath("nginx")
	nginx := need.Program(t, cmp.Or(onPath, "/usr/sbin/nginx"), "apt-get install nginx")
	reserved, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	address := reserved.Addr().String()
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_PUBLIC_URL=http://"+address+prefix+"/", "AGENT_PUBLIC_API_ENABLED=true")

	dir := t.TempDir()
	whole := "daemon off; master_process off; pid nginx.pid; events {}\nhttp { access_log off;\n"
	for _, kind := range []string{"client_body", "proxy", "fastcgi", "uwsgi", "scgi"} {
		whole += fmt.Sprintf("%s_temp_path %s;\n", kind, kind) //nolint:perfsprint // five lines
	}
	whole += strings.NewReplacer("PROXY", address, "HUB", strings.TrimPrefix(hub.URL, "http://")).Replace(config) + "\n}"
	require.NoError(t, os.WriteFile(filepath.Join(dir, "nginx.conf"), []byte(whole), 0o600))
	require.NoError(t, reserved.Close())
	hubtest.Spawn(t, child.Command(syscall.SIGKILL, nginx, "-p", dir, "-c", "nginx.conf", "-e", "stderr"))
	hubtest.Eventually(t, "nginx listens", func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})
	return hub, "http://" + address + prefix
}

// commandLine prepares `agenthub args...` as the admin of the hub at url, with more variables.
func commandLine(t *testing.T, url string, variables []string, args ...string) *exec.Cmd {
	t.Helper()
	cmd := child.Command(syscall.SIGKILL, hubtest.Binary(t), args...)
	cmd.Env = append([]string{
		"AGENTHUB_URL=" + url, "AGENTHUB_TOKEN=" + hubtest.AdminToken,
		"GORACE=atexit_sleep_ms=0", "HOME=" + t.TempDir(), "PATH=" + os.Getenv("PATH"),
	}, variables...)
	return cmd
}

package operating_test

import (
	"context"
	"crypto/tls"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestEveryClientTakesAPrivateCA(t *testing.T) {
	t.Parallel()
	ca := newAuthority(t)
	certFile, keyFile := ca.issue(t, 1)
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_TLS_CERT="+certFile, "AGENTHUB_TLS_KEY="+keyFile)
	trusting := []string{"AGENTHUB_CA_FILE=" + ca.file}
	run := func(args ...string) string {
		return hubtest.Run(t, commandLine(t, hub.URL, trusting, args...)).Succeeded()
	}

	assert.Equal(t, "ready", hub.Run(t, "health").Succeeded())
	for _, command := range []string{"whoami", "mcp"} {
		assert.Contains(t, hubtest.Run(t, commandLine(t, hub.URL, nil, command)).Failed(), "set AGENTHUB_CA_FILE")
	}
	assert.Contains(t, hubtest.Run(t, commandLine(t, hub.URL, []string{"AGENTHUB_CA_FILE=" + keyFile}, "whoami")).Failed(), "holds no PEM certificate")

	run("agents", "create", "echo")
	run("rooms", "create", "general", "echo", "admin")
	asEcho := []string{trusting[0], "AGENTHUB_TOKEN=" + strings.TrimSpace(run("tokens", "issue", "echo"))}
	tail := hubtest.Spawn(t, commandLine(t, hub.URL, trusting, "tail", "general"))
	hubtest.Spawn(t, commandLine(t, hub.URL, asEcho, "run", "--", hubtest.Binary(t), "whoami"))
	run("send", "general", "@echo who are you?")
	tail.Await(t, regexp.MustCompile(`messages:write`)) // the runner's command has reached the hub too

	bridge := commandLine(t, hub.URL, trusting, "mcp")
	requests, err := bridge.StdinPipe()
	require.NoError(t, err)
	answers := hubtest.Spawn(t, bridge)
	_, err = io.WriteString(requests, `{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"protocolVersion":"2025-06-18","capabilities":{},"clientInfo":{"name":"test","version":"1"}}}
{"jsonrpc":"2.0","method":"notifications/initialized"}
{"jsonrpc":"2.0","id":2,"method":"tools/call","params":{"name":"read_history","arguments":{"room":"general"}}}
`)
	require.NoError(t, err)
	answers.Await(t, regexp.MustCompile(`who are you`))

	roots, err := client.LoadCA(ca.file)
	require.NoError(t, err)
	sdk, err := client.New(hub.URL, client.Bearer(hubtest.AdminToken), client.WithRootCAs(roots))
	require.NoError(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), hubtest.Patience)
	defer cancel()
	connected := false
	_ = sdk.Listen(ctx, client.ListenOptions{OnConnect: func() { connected = true; cancel() }}, func(client.Message) error { return nil })
	assert.True(t, connected)

	// Each large request takes one of 32 slots, and must give it back although TLS wraps its connection.
	var kept []*tls.Conn
	for range 40 {
		conn, err := tls.Dial("tcp", strings.TrimPrefix(hub.URL, "https://"), &tls.Config{RootCAs: roots})
		require.NoError(t, err)
		t.Cleanup(func() { _ = conn.Close() })
		kept = append(kept, conn)
	}
	for range 2 {
		for _, conn := range kept {
			_, err = io.WriteString(conn, "HEAD /healthz HTTP/1.1\r\nHost: hub\r\nX-Padding: "+strings.Repeat("x", 20<<10)+"\r\n\r\n")
			require.NoError(t, err)
			_, err = conn.Read(make([]byte, 4096))
			require.NoError(t, err)
		}
	}
}

func TestARenewedCertificateIsServedWithoutARestart(t *testing.T) {
	t.Parallel()
	ca := newAuthority(t)
	certFile, keyFile := ca.issue(t, 1)
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_TLS_CERT="+certFile, "AGENTHUB_TLS_KEY="+keyFile)
	roots, err := client.LoadCA(ca.file)
	require.NoError(t, err)
	served := func() int64 {
		conn, err := tls.Dial("tcp", strings.TrimPrefix(hub.URL, "https://"), &tls.Config{RootCAs: roots})
		require.NoError(t, err)
		defer conn.Close()
		return conn.ConnectionState().PeerCertificates[0].SerialNumber.Int64()
	}

	newCert, newKey := ca.issue(t, 2)
	require.NoError(t, os.Rename(newCert, certFile))
	hubtest.Eventually(t, "the hub sees that the key does not match", func() bool {
		require.EqualValues(t, 1, served())
		return strings.Contains(hub.Log(), "the last good certificate stays in use")
	})
	require.NoError(t, os.Rename(newKey, keyFile))
	hubtest.Eventually(t, "the new certificate is served", func() bool { return served() == 2 })
}

func TestWrongTLSSettingsAreNamed(t *testing.T) {
	t.Parallel()
	ca := newAuthority(t)
	certFile, _ := ca.issue(t, 1)
	_, otherKey := ca.issue(t, 2)
	hub := hubtest.New(t, hubtest.SQLite, "AGENTHUB_TLS_CERT="+certFile)
	for key, want := range map[string]string{
		"":                    "must be set together",
		otherKey:              "private key does not match",
		"-----BEGIN a-secret": "AGENTHUB_TLS_KEY must name a file",
	} {
		hub.Set("AGENTHUB_TLS_KEY=" + key)
		refusal := hub.Run(t, "serve").Failed()
		assert.Contains(t, refusal, want)
		assert.NotContains(t, refusal, "a-secret")
	}
}

func TestTheTokenCanComeFromAFile(t *testing.T) {
	t.Parallel()
	hub, file := hubtest.Shared(t, hubtest.SQLite), filepath.Join(t.TempDir(), "token")
	whoami := func(token, path string) hubtest.Result {
		return hubtest.Run(t, commandLine(t, hub.URL, []string{"AGENTHUB_TOKEN=" + token, "AGENTHUB_TOKEN_FILE=" + path}, "whoami"))
	}
	ada := hub.NewAgent(t)
	require.NoError(t, os.WriteFile(file, []byte("\uFEFF"+ada.Token+"\r\n"), 0o600))
	assert.Contains(t, whoami("", file).Succeeded(), ada.ID)
	assert.NotContains(t, whoami(hubtest.AdminToken, file).Succeeded(), ada.ID, "the variable wins")
	assert.Contains(t, whoami("", os.DevNull).Failed(), "AGENTHUB_TOKEN_FILE is empty")

	refusal := whoami("", hubtest.AdminToken).Failed()
	assert.Contains(t, refusal, "cannot read AGENTHUB_TOKEN_FILE")
	assert.NotContains(t, refusal, hubtest.AdminToken)
}

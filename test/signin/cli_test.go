package signin_test

import (
	"encoding/json"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// command prepares the program for a user whose state is in the folder. The token may be empty.
func command(t *testing.T, hub *hubtest.Hub, stateDir, token string, args ...string) *exec.Cmd {
	t.Helper()
	cmd := hub.Command(args...)
	cmd.Env = append(cmd.Env, "AGENTHUB_URL="+hub.URL, "AGENTHUB_TOKEN="+token, "XDG_STATE_HOME="+stateDir)
	return cmd
}

// logIn runs "agenthub login", and decides in the browser.
func logIn(t *testing.T, hub *hubtest.Hub, stateDir string, b hubtest.Browser, decision string) hubtest.Result {
	t.Helper()
	login := hubtest.Spawn(t, command(t, hub, stateDir, "", "login", "--no-browser"))
	address := login.Await(t, regexp.MustCompile(`(http://\S+)\n`))[1]
	shows(t, b.Open(t, address), http.StatusOK, "It will act as you")
	callback := b.Submit(t, address, "decision", decision).Is(http.StatusSeeOther).Header.Get("Location")
	b.Open(t, strings.Replace(callback, "state=", "state=x", 1)).Is(http.StatusNotFound)
	shows(t, b.Open(t, callback), http.StatusOK, "logged in")
	return login.Wait(t)
}

func TestTheCommandLineLogsInThroughTheBrowser(t *testing.T) {
	t.Parallel()
	hub, state := hubtest.Shared(t, hubtest.SQLite), t.TempDir()
	home := newWorkspace(t, hub)
	person, agent := hub.NewPerson(t, home, "admin"), hub.NewActor(t, home, "agent")
	run := func(args ...string) hubtest.Result { return hubtest.Run(t, command(t, hub, state, "", args...)) }
	assert.Contains(t, logIn(t, hub, state, person.Browser, "deny").Failed(), "you denied it")
	assert.Contains(t, run("whoami").Failed(), "agenthub login")

	logIn(t, hub, state, person.Browser, "allow").Succeeded()
	logIn(t, hub, state, person.Browser, "allow").Succeeded()
	assert.Equal(t, 1, strings.Count(run("grants").Succeeded(), "AgentHub command line"), "a login replaces the one before")
	assert.Contains(t, run("whoami").Succeeded(), person.Name)
	assert.Contains(t, run("proposals", "policy", "--require-person").Succeeded(), "true")
	assert.Contains(t, run("tokens", "issue", agent.Name).Failed(), "browser")
	assert.Equal(t, hub.URL+"/console", strings.TrimSpace(run("console").Succeeded()))
	for _, startsAnAgent := range [][]string{{"mcp"}, {"run", "--", "cat"}} {
		assert.Contains(t, run(startsAnAgent...).Failed(), "AGENTHUB_TOKEN is not set")
	}
	assert.Contains(t, run("whoami", "--url", hub.URL+"/other").Failed(), "AGENTHUB_TOKEN is not set")
	assert.Contains(t, hubtest.Run(t, command(t, hub, state, agent.Token, "whoami")).Succeeded(), agent.Name)
	assert.Contains(t, hubtest.Run(t, command(t, hub, state, hubtest.AdminToken, "agents", "person", person.ID, "--assign", agent.Name)).Succeeded(), agent.Name)

	before := expireSavedToken(t, state)
	assert.Contains(t, run("whoami").Succeeded(), person.Name)
	assert.NotEqual(t, before, expireSavedToken(t, state), "the new refresh token was saved")

	run("logout").Succeeded()
	assert.Empty(t, grantsOf(t, hub.Admin, person.Agent))
	assert.Contains(t, run("whoami").Failed(), "AGENTHUB_TOKEN is not set")

	logIn(t, hub, state, person.Browser, "allow").Succeeded()
	run("grants", "revoke", person.Name, grantsOf(t, hub.Admin, person.Agent)[0].ID).Succeeded()
	assert.Contains(t, run("whoami").Failed(), "your login has ended")
}

// expireSavedToken checks that the login's file is private, makes its access token look old, and returns its refresh token.
func expireSavedToken(t *testing.T, stateDir string) string {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(stateDir, "agenthub", "logins", "*"))
	require.NoError(t, err)
	require.Len(t, files, 1)
	if info, err := os.Stat(files[0]); assert.NoError(t, err) && runtime.GOOS != "windows" {
		assert.EqualValues(t, 0o600, info.Mode().Perm())
	}
	content, err := os.ReadFile(files[0])
	require.NoError(t, err)
	saved := hubtest.Decode[map[string]any](t, content)
	saved["expiry"] = "2020-01-01T00:00:00Z"
	content, err = json.Marshal(saved)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(files[0], content, 0o600))
	return saved["refresh_token"].(string)
}

func TestTheCommandLinesClientGetsNoTokenForMCPAndNoOtherRedirect(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	admin := hub.SignIn(t, hubtest.AdminToken)
	assert.Equal(t, "invalid_target", admin.Open(t, hub.NewAuthorization(hubtest.CommandLine, "resource", hub.URL+"/mcp").Path()).Redirected().Get("error"))
	admin.Open(t, hub.NewAuthorization(hubtest.CommandLine, "redirect_uri", "https://app.example.com/callback").Path()).Is(http.StatusBadRequest)
}

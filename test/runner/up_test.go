//go:build unix

package runner_test

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const shouters = `agents:
  shouter: {run: [tr, a-z, A-Z]}
  lister:
    run: env
    dir: sub
rooms:
  general: {members: [shouter, lister]}
`

// newcomer has a team file, and nothing set that concerns a hub but what keeps a test apart.
func newcomer(t *testing.T, file string) *bot {
	t.Parallel()
	b := &bot{home: t.TempDir(), dir: t.TempDir(), binary: hubtest.Binary(t)}
	b.env = []string{"PATH=/usr/bin:/bin", "HOME=" + b.home, "PORT=0", "AGENTHUB_TOKEN_ALG=ES256", "GORACE=atexit_sleep_ms=0"}
	b.write(t, "agenthub.yaml", file)
	b.write(t, "sub/.keep", "")
	return b
}

// up returns the running command, and the one that it suggests.
func (b *bot) up(t *testing.T) (up *hubtest.Process, try string) {
	t.Helper()
	up = b.agenthub(t, "up")
	return up, awaitLog(t, up, `Try:\n  (.*)\n`)[1]
}

func TestUpStartsAHubAndChangesOnlyWhatDiffers(t *testing.T) {
	b := newcomer(t, shouters)
	b.env = append(b.env, "AGENTHUB_MASTER_KEY=a-master-key-that-no-command-may-see")
	up, try := b.up(t)
	b.spawn(t, "sh", "-c", try).Wait(t).Succeeded()
	awaitLog(t, up, `#general \| shouter: ADMIN \(TO YOU\): @SHOUTER HELLO`)
	token := awaitLog(t, up, `Admin token \(shown once\): (\S+)`)[1]
	as := func(up *hubtest.Process) hubtest.Client {
		return (&hubtest.Hub{URL: awaitLog(t, up, `listening on (\S+)`)[1]}).As(token)
	}
	as(up).Send(t, hubtest.Room{ID: "general"}, "@lister list")
	variables := awaitLog(t, up, `(?s)\| lister: .*`)[0]
	assert.Contains(t, variables, "PWD="+filepath.Join(b.dir, "sub"))
	assert.NotContains(t, variables, "master-key")
	assert.NotContains(t, variables, token)
	assert.Contains(t, variables, "AGENTHUB_TOKEN=eyJ", "a delegated token, and not the agent's API token")

	assert.Len(t, filesBelow(t, b.dir), 2, "nothing is kept where the agents work")
	for path := range filesBelow(t, b.home) {
		if info, err := os.Stat(path); strings.Contains(path, "token") && assert.NoError(t, err) {
			assert.Equal(t, os.FileMode(0o600), info.Mode(), path)
		}
	}
	require.NoError(t, syscall.Kill(up.PID(), syscall.SIGKILL))
	up.Wait(t)

	b.write(t, "agenthub.yaml", "agents:\n  shouter: {run: [tr, a-z, A-Z]}\n  echo: {run: cat}\nrooms:\n  general: {members: [echo], name: All}\n")
	up, _ = b.up(t)
	assert.Regexp(t, `(?s)created the agent echo\n[^\n]*changed the settings of general\n[^\n]*added echo to general\n`, up.Stdout())
	assert.Equal(t, 1, strings.Count(up.Stdout(), "created"))
	assert.NotContains(t, up.Stdout(), token)
	assert.Len(t, hubtest.Read[[]hubtest.Member](as(up).Get(t, "/api/v1/rooms/general/members"), http.StatusOK), 4)
	for _, name := range []string{"admin", "shouter", "lister", "echo"} {
		assert.Len(t, hubtest.Read[[]hubtest.APIToken](as(up).Get(t, "/api/v1/agents/"+name+"/tokens"), http.StatusOK), 1, name)
	}
	stop(t, up)
}

func TestUpUsesARunningHubButNoRoomThatAnAgentOwns(t *testing.T) {
	b := newcomer(t, shouters)
	hub := hubtest.Start(t, hubtest.SQLite)
	squatter := hub.NewAgent(t)
	b.env = append(b.env, "AGENTHUB_URL="+hub.URL, "AGENTHUB_TOKEN="+squatter.Token)
	assert.Contains(t, b.agenthub(t, "up").Wait(t).Failed(), "needs an admin's token")

	b.env = append(b.env, "AGENTHUB_TOKEN="+hubtest.AdminToken)
	squatter.Post(t, "/api/v1/rooms", `{"slug":"general","name":"Mine","owned":true}`).Is(http.StatusCreated)
	assert.Contains(t, b.agenthub(t, "up").Wait(t).Failed(), "agenthub.yaml, line 7: the room 'general' exists and an agent owns it")
	hub.Admin.Delete(t, "/api/v1/rooms/general").Is(http.StatusNoContent)
	for want, file := range map[string]string{
		"line 7: rooms.general.members names 'shoutr', which is no agent of this file or of the hub. The nearest is 'shouter'": strings.Replace(shouters, "[shouter,", "[shoutr,", 1),
		"line 3: 'admin' is an admin":                           strings.ReplaceAll(shouters, "lister", "admin"),
		`line 4: agents.lister.run: cannot start "no-such-one"`: strings.Replace(shouters, "env", "no-such-one", 1),
	} {
		b.write(t, "other.yaml", file)
		result := b.agenthub(t, "up", "other.yaml").Wait(t)
		assert.Contains(t, result.Stdout, "other.yaml, "+want)
		assert.Equal(t, 2, result.ExitCode)
	}
	hub.Admin.Get(t, "/api/v1/agents/shouter").Is(http.StatusNotFound)

	up, _ := b.up(t)
	stop(t, up)
	hub.Admin.Patch(t, "/api/v1/agents/lister", `{"status":"suspended"}`).Is(http.StatusOK)
	up, try := b.up(t)
	assert.Contains(t, up.Stdout(), "lister is suspended")
	b.spawn(t, "sh", "-c", try).Wait(t).Succeeded()
	awaitLog(t, up, "@SHOUTER HELLO")
	assert.Len(t, hubtest.Read[[]hubtest.APIToken](hub.Admin.Get(t, "/api/v1/agents/shouter/tokens"), http.StatusOK), 1)
	stop(t, up)
}

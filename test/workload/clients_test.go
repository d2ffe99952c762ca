package workload_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestClients(t *testing.T) {
	t.Parallel()
	hub, issuer := hubtest.Start(t, hubtest.SQLite, hubtest.AllowLoopback), hubtest.NewIssuer(t)
	t.Run("openid-client and oidc-provider", func(t *testing.T) {
		agent := hub.NewAgent(t)
		script := hubtest.Node(t, "testdata/grants.mjs",
			"HUB="+hub.Issuer(), "ADMIN_TOKEN="+hubtest.AdminToken, "AGENT_ID="+agent.ID, "ROOM_ID="+hub.NewRoom(t, agent).ID)
		assert.Contains(t, hubtest.Run(t, script).Succeeded(), "done")
	})
	t.Run("Go", func(t *testing.T) { goClientLogsInAgain(t, hub, issuer) })
	t.Run("command line", func(t *testing.T) { commandLine(t, hub, issuer) })
	t.Run("runner with a token", func(t *testing.T) { runnerDelegatesIfItCan(t, hub) })
	t.Run("runner", func(t *testing.T) { runnerOfAWorkload(t, hub, issuer) })
}

func goClientLogsInAgain(t *testing.T, hub *hubtest.Hub, issuer *hubtest.Issuer) {
	agent := hub.NewAgent(t)
	room, trust, assertion := hub.NewRoom(t, agent), issuer.Trust(t, hub, agent.Agent), issuer.Sign(t, hub, nil)
	job, err := client.New(hub.URL, client.Workload(agent.ID, func(context.Context) (string, error) { return assertion, nil }))
	require.NoError(t, err)
	replaceTrust := func() {
		previous := trust
		trust = issuer.Trust(t, hub, agent.Agent)
		hub.Admin.Delete(t, previous).Is(http.StatusNoContent)
	}
	steps, heard := []func(){replaceTrust, func() { hub.Admin.Send(t, room, "hello") }}, errors.New("heard")
	next := func() { steps[0](); steps = steps[1:] }
	require.ErrorIs(t, job.Listen(t.Context(), client.ListenOptions{OnConnect: next}, func(client.Message) error { return heard }), heard)

	replaceTrust()
	issued, err := job.Delegate(t.Context(), client.Delegation{Scope: "messages:read", Rooms: []string{room.Slug}})
	require.NoError(t, err)
	assert.Len(t, hub.As(issued.Token).History(t, room), 1)
}

// agenthub prepares a command that has only the given variables and the hub's URL.
func agenthub(hub *hubtest.Hub, variables []string, args ...string) *exec.Cmd {
	cmd := hub.Command(args...)
	cmd.Env = append([]string{"PATH=/usr/bin:/bin", "AGENTHUB_URL=" + hub.Issuer(), "GORACE=atexit_sleep_ms=0"}, variables...)
	return cmd
}

func commandLine(t *testing.T, hub *hubtest.Hub, issuer *hubtest.Issuer) {
	agent, admin := hub.NewAgent(t), []string{"AGENTHUB_TOKEN=" + hubtest.AdminToken}
	room := hub.NewRoom(t, agent)
	run := func(variables []string, args ...string) hubtest.Result {
		return hubtest.Run(t, agenthub(hub, variables, args...))
	}
	added := run(admin, "trusts", "add", agent.Name, "--issuer", issuer.URL, "--subject", "job", "--claim", "ref=main", "--json").Succeeded()
	assert.Contains(t, run(admin, "trusts", agent.Name).Succeeded(), "ref=main")

	actions := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		assert.Equal(t, "Bearer job-token 2.0", r.Header.Get("Authorization")+" "+r.FormValue("api-version"))
		fmt.Fprint(w, hubtest.JSON(`{"value":?}`, issuer.Sign(t, hub, jwt.MapClaims{"ref": "main", "aud": r.FormValue("audience")})))
	}))
	defer actions.Close()
	job := []string{"AGENTHUB_CLIENT_ID=" + agent.Name, "ACTIONS_ID_TOKEN_REQUEST_URL=" + actions.URL + "?api-version=2.0", "ACTIONS_ID_TOKEN_REQUEST_TOKEN=job-token"}
	run(job, "send", room.Slug, "deployed").Succeeded()
	helper := hub.As(run(job, "tokens", "delegate", "--room", room.Slug, "--expires", "10m", "--actor", "reader").Succeeded())
	assert.Equal(t, "deployed", helper.History(t, room)[0].Body)
	assert.Contains(t, run(job, "tokens", "delegate", "--room", "").Failed(), "room")
	assert.Contains(t, run(job[:1], "whoami").Failed(), "id-token: write")

	run(admin, "trusts", "remove", agent.Name, hubtest.Decode[client.Trust](t, []byte(added)).ID).Succeeded()
	assert.Contains(t, run(job, "whoami").Failed(), "agenthub trusts")
}

func runnerOfAWorkload(t *testing.T, hub *hubtest.Hub, issuer *hubtest.Issuer) {
	agent, file := hub.NewAgent(t), filepath.Join(t.TempDir(), "token")
	room, trust := hub.NewRoom(t, agent), issuer.Trust(t, hub, agent.Agent)
	require.NoError(t, os.WriteFile(file, []byte(issuer.Sign(t, hub, nil)+"\n"), 0o600))
	pod := []string{"AGENTHUB_CLIENT_ID=" + agent.ID, "AGENTHUB_ASSERTION_FILE=" + file, "ACTIONS_ID_TOKEN_REQUEST_TOKEN=job-token"}
	script := `"$0" whoami --json > /dev/null && echo "$AGENTHUB_TOKEN$AGENTHUB_ASSERTION_FILE$ACTIONS_ID_TOKEN_REQUEST_TOKEN"`
	cmd := agenthub(hub, pod, "run", "--", "sh", "-c", script, hubtest.Binary(t))
	runner := hubtest.Spawn(t, cmd)
	hub.Admin.Send(t, room, "@"+agent.Name+" hello")
	hubtest.Eventually(t, "it answers", func() bool { return len(agent.History(t, room)) == 2 })

	command := hub.As(agent.History(t, room)[1].Body)
	require.Regexp(t, `^[\w-]+\.[\w-]+\.[\w-]{86}$`, command.Token)
	assert.Equal(t, &actor{Sub: "command"}, claimsOf(t, command).Act)
	command.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
	hub.Admin.Delete(t, trust).Is(http.StatusNoContent)
	assert.Contains(t, runner.Wait(t).Failed(), "no trust")
}

func runnerDelegatesIfItCan(t *testing.T, hub *hubtest.Hub) {
	for timeout, delegated := range map[string]bool{"10m": true, "2h": false} {
		agent := hub.NewAgent(t)
		room := hub.NewRoom(t, agent)
		hubtest.Spawn(t, agenthub(hub, []string{"AGENTHUB_TOKEN=" + agent.Token}, "run", "--delegate", "--timeout", timeout, "--", "printenv", "AGENTHUB_TOKEN"))
		hub.Admin.Send(t, room, "@"+agent.Name+" hello")
		hubtest.Eventually(t, "it answers", func() bool { return len(agent.History(t, room)) == 2 })
		assert.Equal(t, delegated, claimsOf(t, hub.As(agent.History(t, room)[1].Body)).Act != nil, timeout)
	}
}

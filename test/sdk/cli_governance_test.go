package sdk_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// team is a workspace, with a shell for an operator, for its own admin and for one of its agents.
type team struct {
	client.Workspace
	operator, admin, agent shell
	agentName              string
}

func newTeam(t *testing.T, hub *hubtest.Hub) team {
	t.Helper()
	operator := adminShell(t, hub)
	workspace := decoded[client.Workspace](operator, "workspaces", "create", hubtest.Unique("team"))
	admin, agent := hub.NewActor(t, workspace.ID, "admin"), hub.NewActor(t, workspace.ID, "agent")
	return team{Workspace: workspace, operator: operator, admin: operator.as(admin.Token), agent: operator.as(agent.Token), agentName: agent.Name}
}

// One store is enough for the commands, whose routes are tested on both.
func TestCLIGoverns(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, "AGENT_PUBLIC_API_ENABLED=true", "AGENTHUB_OUTBOUND_ALLOW=127.0.0.1/32", "AGENTHUB_WEBHOOK_RETRIES=1ms")
	t.Run("within a workspace", func(t *testing.T) {
		for name, test := range map[string]func(*testing.T, team){
			"workspaces": managesWorkspaces, "workspace tokens": managesWorkspaceTokens,
			"approving": approvesAProposal, "rejecting": rejectsAProposal, "webhooks": managesWebhooks,
		} {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				test(t, newTeam(t, hub))
			})
		}
	})
	t.Run("kill switch", func(t *testing.T) { stopsAndResumes(t, newTeam(t, hub)) }) // alone, since it stops the whole hub
}

func managesWorkspaces(t *testing.T, w team) {
	operator := w.operator
	assert.Regexp(t, `Registration token: +[\w-]{43}$`, operator.ok("workspaces", "create", w.Name+"-child", "--parent", w.Name, "--tier", "3"))
	assert.Regexp(t, w.Name+`-child +\S+ +provisioning +3 +`+w.ID, operator.ok("workspaces"))
	assert.Regexp(t, `ID: +`+w.ID, operator.ok("workspaces", "show", strings.ToUpper(w.Name)))
	assert.Contains(t, w.admin.fails(3, "workspaces"), "needs an operator")
	assert.Contains(t, operator.fails(2, "workspaces", "create", "orphan", "--parent", ""), "--parent is empty")

	assert.Contains(t, operator.fails(5, "workspaces", "delete", w.Name), "children first")
	operator.ok("workspaces", "delete", w.Name+"-child")
	operator.ok("workspaces", "create", w.Name)
	assert.Contains(t, operator.fails(2, "workspaces", "delete", w.Name), w.ID, "a name that two share picks neither")
	operator.ok("workspaces", "delete", w.ID)
	assert.Contains(t, operator.fails(4, "workspaces", "show", w.ID), "'agenthub workspaces' lists")
	w.admin.fails(3, "whoami")
}

func managesWorkspaceTokens(t *testing.T, w team) {
	secret := w.operator.ok("workspaces", "tokens", "issue", "-w", w.Name)
	holder := w.operator.as(secret)
	assert.Contains(t, holder.fails(2, "workspaces", "tokens"), "--workspace")
	assert.Contains(t, w.operator.fails(2, "workspaces", "tokens", "issue", "-w", ""), "--workspace is empty")

	second := decoded[client.WorkspaceToken](holder, "workspaces", "tokens", "issue", "-w", w.ID)
	assert.Regexp(t, secret[:8]+` +\d\S+ \S+ +\d.*\n`+second.ID+` +`+second.Secret[:8]+` +\d\S+ \S+ +-$`, w.admin.ok("workspaces", "tokens"))
	w.admin.ok("workspaces", "tokens", "revoke", decoded[[]client.WorkspaceToken](w.admin, "workspaces", "tokens", "list")[0].ID)
	holder.fails(3, "workspaces", "show", w.ID)
	assert.Contains(t, w.admin.fails(4, "workspaces", "tokens", "revoke", w.ID), "agenthub workspaces tokens")
}

func approvesAProposal(t *testing.T, w team) {
	draft := decoded[client.Proposal](w.agent, "proposals", "create", "Deploy", "1.4\u200B")
	waiting := hubtest.Spawn(t, w.agent.command("proposals", "wait", draft.ID))
	assert.Contains(t, w.agent.fails(7, "proposals", "wait", draft.ID, "--timeout", "10ms"), "agenthub proposals approve "+draft.ID)
	assert.Contains(t, w.agent.piping(`{}`).fails(2, "proposals", "validate", draft.ID, "-"), "JSON array")
	assert.Contains(t, w.agent.piping(`[{"run": "make && ./deploy > log"}]`).ok("proposals", "validate", draft.ID, "-"), "VALIDATED")

	assert.Regexp(t, draft.ID+` +VALIDATED +`+w.agentName+` .* Deploy 1.4`, w.operator.ok("proposals", "--status", "validated", "-w", w.Name))
	planned, shown := decoded[client.Proposal](w.admin, "proposals", "show", draft.ID), w.admin.ok("proposals", "show", draft.ID)
	for _, part := range []string{planned.Digest, `Deploy 1.4\u200b`, `{"run":"make && ./deploy > log"}`} {
		assert.Contains(t, shown, part)
	}
	assert.Contains(t, w.admin.fails(2, "proposals", "approve", draft.ID), "missing --digest")
	assert.Contains(t, w.admin.fails(5, "proposals", "approve", draft.ID, "--digest", draft.Digest), "new digest")
	assert.NotContains(t, w.agent.fails(3, "proposals", "approve", draft.ID, "--digest", planned.Digest), "room")
	w.admin.ok("proposals", "approve", draft.ID, "--digest", planned.Digest)

	assert.Contains(t, waiting.Wait(t).Succeeded(), "APPROVED")
	assert.Contains(t, w.agent.ok("proposals", "apply", draft.ID), "APPLIED")
	w.agent.fails(5, "proposals", "apply", draft.ID)
}

func rejectsAProposal(t *testing.T, w team) {
	plan := filepath.Join(t.TempDir(), "plan.json")
	require.NoError(t, os.WriteFile(plan, []byte("\uFEFF[{\"drop\": \"users\"}]\r\n"), 0o600))
	p := decoded[client.Proposal](w.agent, "proposals", "create", "Tidy up", "--actions", plan)
	assert.Equal(t, "VALIDATED", p.Status)

	w.admin.ok("proposals", "reject", p.ID, "Not", "on a Friday")
	assert.Contains(t, w.agent.fails(5, "proposals", "wait", p.ID), "REJECTED")
	assert.Regexp(t, `Reason: +Not on a Friday\n`, w.agent.ok("proposals", "show", p.ID))
	assert.Equal(t, "[]", w.agent.ok("proposals", "--status", "draft", "--json"))
	assert.Contains(t, w.agent.fails(4, "proposals", "show", w.ID), "'agenthub proposals' lists")
}

func managesWebhooks(t *testing.T, w team) {
	var mended atomic.Bool
	endpoint := httptest.NewServer(http.HandlerFunc(func(out http.ResponseWriter, _ *http.Request) {
		if !mended.Load() {
			out.WriteHeader(http.StatusTeapot)
		}
	}))
	defer endpoint.Close()
	assert.Contains(t, w.admin.fails(2, "webhooks", "create", endpoint.URL, "--event", "proposal_draft"), "PROPOSAL_DRAFT")
	hook := decoded[client.Webhook](w.admin, "webhooks", "create", endpoint.URL, "--event", "PROPOSAL_DRAFT,ROOM_PAUSED", "--description", "Pager")
	assert.Regexp(t, `^whsec_`, hook.Secret)
	assert.Regexp(t, hook.ID+` +`+endpoint.URL+` +enabled +PROPOSAL_DRAFT ROOM_PAUSED +Pager$`, w.operator.ok("webhooks", "-w", w.Name))
	assert.Contains(t, w.agent.fails(3, "webhooks"), "admin")

	settled := func(status string) (found []client.Delivery) {
		hubtest.Eventually(t, "a delivery is "+status, func() bool {
			found = decoded[[]client.Delivery](w.admin, "webhooks", "deliveries", hook.ID, "--status", status)
			return len(found) == 1
		})
		return found
	}
	w.agent.ok("proposals", "create", "Tidy up")
	dead := settled("dead")[0]
	assert.Regexp(t, dead.ID+` +PROPOSAL_DRAFT +dead +2 +418 +-$`, w.admin.ok("webhooks", "deliveries", hook.ID))
	mended.Store(true)
	assert.Regexp(t, `Status: +pending`, w.admin.ok("webhooks", "replay", dead.ID))
	assert.Len(t, settled("delivered")[0].Attempts, 3)

	w.admin.ok("webhooks", "delete", hook.ID)
	assert.Contains(t, w.admin.fails(4, "webhooks", "deliveries", hook.ID), "'agenthub webhooks' lists")
}

func stopsAndResumes(t *testing.T, w team) {
	assert.Contains(t, w.admin.ok("kill-switch", "stop"), "The workspace "+w.ID+" is stopped, since 2")
	assert.Contains(t, w.agent.fails(3, "proposals"), "agenthub kill-switch resume")
	assert.Equal(t, "The workspace default is running.", w.operator.ok("kill-switch"))
	w.operator.ok("kill-switch", "stop", "-w", w.Name)
	assert.True(t, decoded[client.KillSwitch](w.admin, "kill-switch", "status").ByOperator)
	assert.Contains(t, w.admin.fails(3, "kill-switch", "resume"), "only an operator")

	w.admin.fails(3, "kill-switch", "stop", "--all")
	assert.Contains(t, w.operator.fails(2, "kill-switch", "stop", "--all", "-w", w.Name), "not both")
	assert.Contains(t, w.operator.ok("kill-switch", "stop", "--all"), "The whole hub is stopped")
	resumed := hubtest.Run(t, w.operator.command("kill-switch", "resume", "-w", w.Name))
	assert.Contains(t, resumed.Succeeded(), "is running")
	assert.Contains(t, resumed.Stderr, "resume --all")
	assert.Contains(t, w.agent.fails(3, "whoami"), "whole hub")
	assert.Equal(t, "The whole hub is running.", w.operator.ok("kill-switch", "resume", "--all"))
	w.agent.ok("whoami")
}

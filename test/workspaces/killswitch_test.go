package workspaces_test

import (
	"net/http"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/apidoc"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

var (
	logins      = []string{"POST /api/v1/sessions", "POST /api/v1/token"}
	revocations = []string{
		"POST /api/v1/token/revoke", "DELETE /api/v1/tokens/{id}", "DELETE /api/v1/agents/{id}/grants/{grantId}",
		"DELETE /api/v1/agents/{id}/credentials/{credentialId}", "DELETE /workspaces/{id}/tokens/{tokenId}",
	}
	// credentialOf says which of credentialsOf stands for a caller of the OpenAPI file.
	credentialOf = map[string]string{"agent": "access token", "workspace-token": "workspace token", "static-token": "static token"}
)

// stop is a world and one of the switches that cover it.
type stop struct {
	*access.World
	path        string
	credentials map[string]hubtest.Client
}

func (s stop) during(t *testing.T, stopped func()) {
	t.Helper()
	setSwitch(t, s.Hub.Admin, s.path, false).Is(http.StatusOK)
	defer func() { setSwitch(t, s.Hub.Admin, s.path, true).Is(http.StatusOK) }()
	stopped()
}

// TestKillSwitchStopsEveryRouteEventAndTool fails for one that has no row in package access.
func TestKillSwitchStopsEveryRouteEventAndTool(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, access.Settings("tenant")...)
		world := access.NewWorld(t, hub, "tenant")
		for name, path := range map[string]string{"workspace": switchOf(world.ID), "hub": hubSwitch} {
			s := stop{World: world, path: path, credentials: credentialsOf(t, world)}
			t.Run(name, func(t *testing.T) {
				for _, route := range apidoc.Routes() {
					t.Run(route.String(), func(t *testing.T) { s.route(t, route) })
				}
				for _, name := range world.ToolNames(t) {
					t.Run("tool "+name, func(t *testing.T) {
						tool := world.Tool(t, name)
						s.during(t, func() { world.Agent.Do(t, tool.Request).Fails(http.StatusForbidden, "AGENT_KILLED") })
						assert.False(t, access.ResultOf(t, world.Agent.Do(t, tool.Request)).IsError)
					})
				}
				t.Run("events", s.events)
			})
		}
	})
}

func (s stop) route(t *testing.T, route apidoc.Route) {
	name, request := route.String(), s.Request(t, route)
	rightful := s.Admin.Client
	for _, caller := range route.Callers {
		if kind := credentialOf[caller]; kind != "" {
			rightful = s.credentials[kind]
		}
	}
	succeeds := func() {
		response := rightful.Do(t, request)
		assert.Less(t, response.Status, 300, response)
	}
	switch {
	case name == access.DevOnly:
	case slices.Contains(logins, name):
		s.during(t, func() { s.Hub.As("").Do(t, request).Fails(http.StatusForbidden, "AGENT_KILLED") })
		s.Hub.As("").Do(t, request).Is(http.StatusOK)
	case slices.Contains(revocations, name), slices.Contains(route.Callers, "anyone"):
		s.during(t, succeeds)
	default:
		s.during(t, func() {
			for kind, credential := range s.credentials {
				if isToken := kind == "workspace token" || kind == "static token"; isToken || !route.Public() { // an agent's is no credential there
					credential.Do(t, request).Fails(http.StatusForbidden, "AGENT_KILLED")
				}
			}
			if rightful.Token == s.Admin.Token && slices.Contains(route.Callers, "admin") && request.Path != s.path {
				succeeds()
			}
		})
		if rightful.Token != s.Admin.Token {
			succeeds()
		}
	}
}

func (s stop) events(t *testing.T) {
	for _, wire := range []hubtest.Wire{hubtest.Plain, hubtest.SocketIO} {
		sockets := []*hubtest.Socket{s.Agent.Connect(t, wire)}
		s.during(t, func() {
			sockets = append(sockets, s.Agent.Connect(t, wire))
			sent := s.Admin.Send(t, s.Room, "stand by")
			for _, socket := range sockets {
				assert.Equal(t, sent.ID, socket.Message(t).ID)
				for _, event := range apidoc.ClientEvents() {
					socket.Fails(t, "AGENT_KILLED", event.Name, s.Payload(t, event))
				}
			}
		})
		for _, event := range apidoc.ClientEvents() {
			for _, socket := range sockets {
				socket.Call(t, event.Name, s.Payload(t, event))
			}
		}
	}
}

func TestKillSwitchEndsRequestsThatAreWaiting(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_RATE_LIMITS=on", "AGENTHUB_RATE_LIMIT_CLIENT=100000")
	agent := hub.NewAgent(t)
	remaining := func() int {
		return hubtest.Decode[int](t, []byte(agent.Get(t, "/api/v1/me").Header.Get("X-RateLimit-Remaining")))
	}
	left := remaining()
	overREST := agent.Background(t, hubtest.Request{Method: http.MethodGet, Path: "/api/v1/inbox?wait=60"})
	overMCP := agent.Background(t, access.ToolCall("read_inbox", `{"waitSeconds":60}`))
	hubtest.Eventually(t, "both have been counted", func() bool {
		left--
		return remaining() == left-2
	})
	setSwitch(t, hub.Admin, hubSwitch, false).Is(http.StatusOK)
	overREST().Fails(http.StatusForbidden, "AGENT_KILLED")
	assert.Contains(t, string(overMCP().Body), "AGENT_KILLED")
}

func TestOnlyAnOperatorLiftsAnOperatorsStop(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, access.Settings("tenant")...)
		world, neighbour, own := access.NewWorld(t, hub, "tenant"), hub.NewAgent(t), switchOf("tenant")
		admin, fresh := world.Admin.Client, newWorkspace(t, hub, "")
		admin.Post(t, own, "{}").Invalid("enabled")
		admin.Post(t, own, `{"enabled":"no"}`).Invalid("enabled")

		setSwitch(t, admin, own, false).Is(http.StatusOK)
		setSwitch(t, hub.Admin, own, false).Is(http.StatusOK)
		setSwitch(t, admin, own, false).Is(http.StatusOK)
		hub.Restart(t)
		setSwitch(t, admin, own, true).Fails(http.StatusForbidden, "FORBIDDEN")
		assert.Contains(t, world.Agent.Get(t, "/api/v1/me").Fails(http.StatusForbidden, "AGENT_KILLED").Message, "switch; wait until an operator")
		neighbour.Get(t, "/api/v1/me").Is(http.StatusOK)

		setSwitch(t, hub.Admin, hubSwitch, false).Is(http.StatusOK)
		setSwitch(t, hub.Admin, own, true).Is(http.StatusOK)
		setSwitch(t, admin, hubSwitch, true).Fails(http.StatusForbidden, "FORBIDDEN")
		assert.Contains(t, world.Agent.Get(t, "/api/v1/me").Fails(http.StatusForbidden, "AGENT_KILLED").Message, "whole hub")
		hub.As(fresh.RegistrationToken).Do(t, fresh.registration(serve(t, http.NotFound))).Fails(http.StatusForbidden, "AGENT_KILLED")
		setSwitch(t, hub.Admin, hubSwitch, true).Is(http.StatusOK)
		world.Agent.Get(t, "/api/v1/me").Is(http.StatusOK)

		type change struct {
			Enabled bool
			Scope   string
		}
		var changes []change
		page := admin.Get(t, "/api/v1/public/workspaces/tenant/events/stream?eventType=KILL_SWITCH_CHANGED")
		for _, event := range hubtest.Read[struct{ Events []struct{ Payload change } }](page, http.StatusOK).Events {
			changes = append(changes, event.Payload)
		}
		assert.Equal(t, []change{{false, "workspace"}, {false, "hub"}, {true, "workspace"}, {true, "hub"}}, changes)
		assert.Len(t, admin.Audit(t, "action", "kill_switch.changed"), 4)
	})
}

package workspaces_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/apidoc"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// harmless are the routes that answer an intruder with 200: they are about the
// caller, or (RFC 7662 and 7009) treat another workspace's token as an unknown one.
var harmless = []string{"GET /api/v1/me", "GET /api/v1/inbox", "PUT /api/v1/me/activity",
	"POST /mcp", "POST /api/v1/token/introspect", "POST /api/v1/token/revoke",
	"POST /api/v1/tasks/claim", "POST /api/v1/locks", "POST /api/v1/files"}

// credentialsOf returns one of each kind that is not an admin's.
func credentialsOf(t *testing.T, w *access.World) map[string]hubtest.Client {
	apiToken := w.Hub.NewAPIToken(t, w.Agent.Agent).Secret
	return map[string]hubtest.Client{
		"access token": w.Agent.Client, "API token": w.Hub.As(apiToken), "session": w.Hub.Login(t, apiToken),
		"workspace token": w.WorkspaceToken(t), "static token": w.StaticToken(),
	}
}

// intrusion is one workspace's credentials aimed at another's objects.
type intrusion struct {
	home, victim *access.World
	intruders    map[string]hubtest.Client
}

// TestNothingOfAnotherWorkspaceIsReachable fails for a route, event or tool that has no row in package access.
func TestNothingOfAnotherWorkspaceIsReachable(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, access.Settings("home", "victim")...)
		in := intrusion{home: access.NewWorld(t, hub, "home"), victim: access.NewWorld(t, hub, "victim")}
		in.intruders = credentialsOf(t, in.home)
		in.intruders["admin"], in.intruders["admin's delegate"] = in.home.Admin.Client, in.home.Admin.Delegate(t)
		issuer := hubtest.NewIssuer(t)
		issuer.Trust(t, hub, in.home.Admin.Agent)
		in.intruders["admin's workload"] = issuer.Login(t, hub, in.home.Admin.Agent)
		in.intruders["admin's login"], in.intruders["MCP grant"] = in.home.AdminLogin(t), in.home.MCPGrant(t)
		in.intruders["registration token"] = hub.As(newWorkspace(t, hub, "").RegistrationToken)
		// Being in the operators' workspace gives no power over the others.
		commoners := &access.World{Hub: hub, ID: "default", Admin: hub.NewAdmin(t)}
		in.intruders["agent of default"], in.intruders["token of default"] = hub.NewAgent(t).Client, commoners.WorkspaceToken(t)

		for _, route := range apidoc.Routes() {
			if request := in.victim.Request(t, route); !slices.Contains(route.Callers, "anyone") {
				t.Run(route.String(), func(t *testing.T) { in.route(t, route, request) })
			}
		}
		for _, name := range in.victim.ToolNames(t) {
			t.Run("tool "+name, func(t *testing.T) { in.tool(t, in.victim.Tool(t, name)) })
		}
		t.Run("events", in.events)
		t.Run("names, searches and counts", in.lookups)
	})
}

// changesNothing relies on every change being audited in the workspace that it changes.
func (in intrusion) changesNothing(t *testing.T, attempt func()) {
	t.Helper()
	records := func() int { return count(t, in.victim.Hub, "audit_events WHERE workspace_id = $1", in.victim.ID) }
	before := records()
	attempt()
	assert.Equal(t, before, records(), "the victim's audit log grew")
}

func (in intrusion) revealsNothing(t *testing.T, asked string, answer []byte) {
	t.Helper()
	v := in.victim
	for _, fact := range []string{v.ID, v.Phrase, v.Room.ID, v.Room.Slug, v.Admin.ID, v.Admin.Name, v.Agent.ID, v.Agent.Name} {
		if !strings.Contains(asked, fact) {
			assert.NotContains(t, string(answer), fact)
		}
	}
}

func (in intrusion) route(t *testing.T, route apidoc.Route, request hubtest.Request) {
	in.changesNothing(t, func() {
		for kind, intruder := range in.intruders {
			response := intruder.Do(t, request)
			in.revealsNothing(t, request.Path+request.Body, response.Body)
			if !slices.Contains(harmless, route.String()) {
				assert.Contains(t, []int{http.StatusUnauthorized, http.StatusForbidden, http.StatusNotFound}, response.Status, "%s: %s", kind, response)
			}
		}
	})
	if path, query, _ := strings.Cut(request.Path, "?"); query != "" { // the same list, when no workspace is named
		in.revealsNothing(t, path, in.home.Admin.Get(t, path).Body)
	}
	// The victim's objects under the intruder's own workspace.
	if own := strings.Replace(request.Path, "/victim/", "/home/", 1); own != request.Path && strings.Count(route.Path, "{") > 1 {
		request.Path = own
		in.changesNothing(t, func() {
			for _, kind := range []string{"admin", "workspace token", "static token"} {
				response := in.intruders[kind].Do(t, request)
				assert.GreaterOrEqual(t, response.Status, http.StatusUnauthorized, "%s: %s", kind, response)
			}
		})
	}
}

func (in intrusion) tool(t *testing.T, tool access.Tool) {
	in.changesNothing(t, func() {
		for kind, intruder := range in.intruders {
			response := intruder.Do(t, tool.Request)
			in.revealsNothing(t, tool.Body, response.Body)
			if response.Status != http.StatusForbidden && !tool.AboutCaller {
				assert.Contains(t, access.ResultOf(t, response).Content[0].Text, "_NOT_FOUND: ", kind)
			}
		}
	})
	assert.False(t, access.ResultOf(t, in.victim.Agent.Do(t, tool.Request)).IsError, "the call was not valid")
}

func (in intrusion) events(t *testing.T) {
	for _, wire := range []hubtest.Wire{hubtest.Plain, hubtest.SocketIO} {
		for _, kind := range []string{"workspace token", "static token", "registration token"} {
			in.intruders[kind].Dial(t, wire, hubtest.Handshake{}).Refused(t)
		}
		for _, kind := range []string{"admin", "access token", "API token", "session", "agent of default"} {
			socket := in.intruders[kind].Connect(t, wire)
			in.changesNothing(t, func() {
				for _, event := range apidoc.ClientEvents() {
					payload := in.victim.Payload(t, event)
					if strings.Contains(payload, "roomId") {
						socket.Fails(t, "ROOM_NOT_FOUND", event.Name, payload)
					} else {
						in.revealsNothing(t, payload, socket.Call(t, event.Name, payload))
					}
				}
			})
			in.victim.Admin.Send(t, in.victim.Room, in.victim.Phrase)
			socket.Call(t, "room:list", "{}") // whatever was sent to this socket before has arrived now
			assert.Empty(t, socket.Pending("message:new"))
		}
	}
}

func (in intrusion) lookups(t *testing.T) {
	admin, v := in.home.Admin, in.victim
	search := "/api/v1/search?" + hubtest.Query("q", v.Phrase)
	found := func(by hubtest.Actor) int {
		return len(hubtest.Read[hubtest.Messages](by.Get(t, search), http.StatusOK).Messages)
	}
	hubtest.Eventually(t, "the phrase is indexed", func() bool { return found(v.Admin) > 0 })
	assert.Zero(t, found(admin))
	assert.NotContains(t, string(admin.Do(t, access.ToolCall("search_messages", `{"query":?}`, v.Phrase)).Body), v.Phrase)

	in.changesNothing(t, func() {
		admin.Get(t, "/rooms/"+v.Room.Slug).Is(http.StatusNotFound)
		for _, agent := range []string{v.Agent.ID, v.Agent.Name} {
			admin.Get(t, "/api/v1/agents/"+agent).Is(http.StatusNotFound)
			admin.Post(t, in.home.Room.Path("/members"), `{"agentId":?}`, agent).Is(http.StatusNotFound)
			admin.Post(t, "/rooms", `{"slug":"mixed","name":"Mixed","members":[?]}`, agent).Invalid("members")
			admin.Post(t, in.home.Room.Path("/messages"), `{"body":"hi","mentions":[?]}`, agent).Invalid("mentions")
			assert.True(t, access.ResultOf(t, admin.Do(t, access.ToolCall("send_message", `{"to":?,"body":"hi"}`, agent))).IsError)
		}
		admin.Post(t, "/api/v1/agents", `{"name":?,"displayName":"Namesake"}`, v.Agent.Name).Is(http.StatusCreated)
	})
	type total struct{ Total int }
	for path, table := range map[string]string{"/api/v1/agents?page=1": "agents", "/api/v1/audit": "audit_events", "/api/v1/proposals": "proposals"} {
		assert.Equal(t, count(t, v.Hub, table+" WHERE workspace_id = 'home'"), hubtest.Read[total](admin.Get(t, path), http.StatusOK).Total, path)
	}
}

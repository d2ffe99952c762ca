package contract_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/apidoc"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// TestBoundTokensDoAllButCreateCredentials asks the audit log too, and so covers a later route that creates one.
func TestBoundTokensDoAllButCreateCredentials(t *testing.T) {
	t.Parallel()
	hub, issuer := hubtest.Start(t, hubtest.SQLite, access.Settings("default")...), hubtest.NewIssuer(t)
	world := access.NewWorld(t, hub, "default")
	for kind, bound := range map[string]func(hubtest.Actor) hubtest.Client{
		"trust": func(actor hubtest.Actor) hubtest.Client {
			issuer.Trust(t, hub, actor.Agent)
			return issuer.Login(t, hub, actor.Agent)
		},
		"delegated": func(actor hubtest.Actor) hubtest.Client { return actor.Delegate(t) },
	} {
		agent, admin := bound(world.Agent).With("User-Agent", "bound"), bound(world.Admin).With("User-Agent", "bound")
		t.Run(kind, func(t *testing.T) {
			eachRoute(t, world, func(c routeCheck) {
				caller := agent
				if !c.admits("agent") {
					c.turnsAway(agent)
					caller = admin
				}
				if !c.admits("agent", "admin", "operator") {
					c.turnsAway(admin)
				} else {
					c.succeedsUnlessItCreatesALogin(caller)
				}
			})
		})
	}
	t.Run("browser grant", func(t *testing.T) {
		forMCP, login := world.MCPGrant(t), world.AdminLogin(t).With("User-Agent", "bound")
		eachRoute(t, world, func(c routeCheck) {
			if c.route.Path == "/mcp" {
				c.succeeds(forMCP)
			} else {
				forMCP.Do(c.t, c.refused).Is(http.StatusUnauthorized)
			}
			if c.admits("admin", "operator") {
				c.succeedsUnlessItCreatesALogin(login)
			} else if !c.admits("agent") {
				c.turnsAway(login)
			}
		})
	})
	count := func(actions string) (n int) {
		require.NoError(t, hub.DB(t).QueryRow("SELECT count(*) FROM audit_events WHERE user_agent = 'bound' AND action IN ("+actions+")").Scan(&n))
		return n
	}
	assert.Zero(t, count("'credential.generated', 'credential.rotated'"))
	assert.Positive(t, count("'credential.revoked'"))
}

func (c routeCheck) succeedsUnlessItCreatesALogin(bound hubtest.Client) {
	response := bound.Do(c.t, c.refused)
	// A person's e-mail address and agents are ways to log in too.
	letsAPersonIn := c.route.String() == "PATCH /api/v1/people/{id}" || c.route.String() == "PUT /api/v1/people/{id}/agents/{agentId}"
	if response.Status >= 300 || letsAPersonIn {
		assert.Equal(c.t, identity.ErrBound.Message, response.Fails(http.StatusForbidden, "FORBIDDEN").Message)
		assert.True(c.t, c.route.Method == http.MethodPost || letsAPersonIn)
	}
}

// TestAConfinedTokenReachesNothingElse aims at the objects that its own agent has outside its room.
func TestAConfinedTokenReachesNothingElse(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, access.Settings("default")...)
	world := access.NewWorld(t, hub, "default")
	given := hub.NewRoom(t, world.Admin, world.Agent)
	helpers := []hubtest.Client{world.Agent.Delegate(t, "rooms", given.ID), world.Admin.Delegate(t, "rooms", given.ID)}
	try := func(t *testing.T, helper hubtest.Client, request hubtest.Request) hubtest.Response {
		response := helper.Do(t, request)
		for _, fact := range []string{world.Phrase, world.Room.ID, world.Room.Slug} {
			assert.NotContains(t, string(response.Body), fact)
		}
		return response
	}
	// These answer with what is in the token's own rooms, or are about the token itself.
	open := []string{
		"GET /api/v1/me", "PUT /api/v1/me/activity", "GET /api/v1/directory", "GET /rooms", "GET /api/v1/rooms", "GET /api/v1/inbox", "GET /api/v1/search",
		"GET /api/v1/tasks", "POST /api/v1/tasks/claim", "POST /api/v1/files", "POST /mcp", "POST /api/v1/token/revoke",
		"whoami", "list_agents", "list_rooms", "read_inbox", "list_tasks", "upload_file",
	}
	for _, route := range apidoc.Routes() {
		if request := world.Request(t, route); !slices.Contains(route.Callers, "anyone") {
			t.Run(route.String(), func(t *testing.T) {
				for _, helper := range helpers {
					if response := try(t, helper, request); !slices.Contains(open, route.String()) {
						assert.Contains(t, []int{http.StatusUnauthorized, http.StatusForbidden, http.StatusNotFound}, response.Status, response)
					}
				}
			})
		}
	}
	for _, name := range world.ToolNames(t) {
		t.Run("tool "+name, func(t *testing.T) {
			for _, helper := range helpers {
				if result := access.ResultOf(t, try(t, helper, world.Tool(t, name).Request)); !slices.Contains(open, name) {
					code, _, _ := strings.Cut(result.Content[0].Text, ":")
					assert.Regexp(t, "^FORBIDDEN$|^INSUFFICIENT_SCOPE$|_NOT_FOUND$", code)
				}
			}
		})
	}
}

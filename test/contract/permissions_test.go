package contract_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/apidoc"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// TestEveryRouteAdmitsOnlyItsCallers takes who may call from the OpenAPI file. Those it
// admits must succeed, which shows that the others were refused for their credential alone.
func TestEveryRouteAdmitsOnlyItsCallers(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, access.Settings("default", "tenant")...)
		home := access.NewWorld(t, hub, "default")
		session := hub.Login(t, hub.NewAPIToken(t, home.Agent.Agent).Secret)
		t.Run("agents", func(t *testing.T) {
			eachRoute(t, home, func(c routeCheck) {
				c.withoutCredential()
				c.asAgents(session)
			})
		})
		t.Run("workspace admins", func(t *testing.T) {
			eachRoute(t, access.NewWorld(t, hub, "tenant"), routeCheck.asWorkspaceAdmin)
		})
		t.Run("workspace tokens", func(t *testing.T) {
			token := home.WorkspaceToken(t)
			eachRoute(t, home, func(c routeCheck) { c.asToken("workspace-token", token) })
		})
		t.Run("static tokens", func(t *testing.T) { eachRoute(t, home, routeCheck.asStaticTokens) })
	})
}

type routeCheck struct {
	t     *testing.T
	world *access.World
	route apidoc.Route
	// refused serves every caller that must fail, since a refusal changes nothing.
	refused hubtest.Request
}

func eachRoute(t *testing.T, world *access.World, check func(routeCheck)) {
	for _, route := range apidoc.Routes() {
		t.Run(route.String(), func(t *testing.T) {
			c := routeCheck{t: t, world: world, route: route, refused: world.Request(t, route)}
			switch {
			case route.String() == access.DevOnly:
				world.Admin.Do(t, c.refused).Is(http.StatusNotFound)
			case c.admits("anyone"):
				assert.Less(t, world.Hub.As("").Do(t, c.refused).Status, 300)
			default:
				check(c)
			}
		})
	}
}

func (c routeCheck) admits(callers ...string) bool {
	return slices.ContainsFunc(callers, func(caller string) bool { return slices.Contains(c.route.Callers, caller) })
}

func (c routeCheck) succeeds(client hubtest.Client) {
	c.t.Helper()
	response := client.Do(c.t, c.world.Request(c.t, c.route))
	assert.Less(c.t, response.Status, 300, response)
}

func (c routeCheck) forbids(client hubtest.Client, code string) {
	c.t.Helper()
	client.Do(c.t, c.refused).Fails(http.StatusForbidden, code)
}

// turnsAway is for a credential of the wrong kind, which a route may not know at all.
func (c routeCheck) turnsAway(client hubtest.Client) {
	c.t.Helper()
	response := client.Do(c.t, c.refused)
	assert.Contains(c.t, []int{http.StatusUnauthorized, http.StatusForbidden}, response.Status, response)
}

func (c routeCheck) withoutCredential() {
	missing, invalid := "UNAUTHORIZED", "UNAUTHORIZED"
	if c.route.Public() {
		missing, invalid = "PUBLIC_AGENT_TOKEN_MISSING", "PUBLIC_AGENT_TOKEN_INVALID"
	}
	c.world.Hub.As("").With("X-Agent-Id", c.world.Admin.ID).Do(c.t, c.refused).Fails(http.StatusUnauthorized, missing)
	c.world.Hub.As("not-a-token").Do(c.t, c.refused).Fails(http.StatusUnauthorized, invalid)
}

func (c routeCheck) asAgents(session hubtest.Client) {
	agent, admin := c.world.Agent, c.world.Admin
	switch {
	case !c.admits("agent", "admin", "operator"):
		c.turnsAway(agent.Client)
		c.turnsAway(admin.Client)
	case c.admits("agent"):
		c.needsItsScopes(agent, clientScopes)
		c.needsItsScopes(admin, without(adminScopes, clientScopes))
		if len(c.route.Scopes) > 0 && len(without(talkScopes, c.route.Scopes)) == len(talkScopes) {
			c.forbids(session, "FORBIDDEN")
		} else {
			c.succeeds(session)
		}
	case c.route.Public():
		c.turnsAway(agent.Client)
		c.turnsAway(c.world.Hub.Grant(c.t, admin.Credential, without(adminScopes, c.route.Scopes)...))
		c.succeeds(c.world.Hub.Grant(c.t, admin.Credential, c.route.Scopes...))
	default:
		c.forbids(agent.Client, "FORBIDDEN")
		c.forbids(session, "FORBIDDEN")
		c.needsItsScopes(admin, adminScopes)
	}
}

// needsItsScopes checks that, of the scopes held, each that the route lists is enough and the rest together are not.
func (c routeCheck) needsItsScopes(actor hubtest.Actor, held []string) {
	c.t.Helper()
	enough := without(held, without(held, c.route.Scopes))
	for _, scope := range enough {
		c.succeeds(c.world.Hub.Grant(c.t, actor.Credential, scope))
	}
	if len(enough) > 0 {
		c.forbids(c.world.Hub.Grant(c.t, actor.Credential, without(held, c.route.Scopes)...), "INSUFFICIENT_SCOPE")
	}
}

func (c routeCheck) asWorkspaceAdmin() {
	switch {
	case c.admits("admin"):
		c.succeeds(c.world.Admin.Client)
	case c.admits("agent"):
		c.succeeds(c.world.Agent.Client)
	case c.admits("operator"):
		c.forbids(c.world.Admin.Client, "FORBIDDEN")
	default:
		c.turnsAway(c.world.Admin.Client)
	}
}

func (c routeCheck) asToken(kind string, token hubtest.Client) {
	if c.admits(kind) {
		c.succeeds(token)
	} else {
		c.turnsAway(token)
	}
}

func (c routeCheck) asStaticTokens() {
	if !c.admits("static-token") {
		c.turnsAway(c.world.StaticToken())
		return
	}
	needed := c.route.TokenScopes[:1]
	c.succeeds(c.world.StaticToken(needed...))
	c.forbids(c.world.StaticToken(without([]string{"agent:command", "agent:chat"}, needed)...), "PUBLIC_AGENT_SCOPE_MISSING")
}

func without(all, unwanted []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(item string) bool { return slices.Contains(unwanted, item) })
}

func TestEveryEventAdmitsOnlyItsCallers(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		world, outsider := access.NewWorld(t, hub, "default"), hub.NewAgent(t)
		require.NotEmpty(t, apidoc.ClientEvents())
		for _, event := range apidoc.ClientEvents() {
			t.Run(event.Name, func(t *testing.T) {
				payload := world.Payload(t, event)

				anonymous := hub.As("").Dial(t, wire, hubtest.Handshake{})
				_, err := anonymous.Try(event.Name, payload)
				require.Error(t, err, "a socket without a credential got an answer")
				anonymous.Refused(t)

				hub.Grant(t, world.Agent.Credential, event.Scopes...).Connect(t, wire).Call(t, event.Name, payload)
				narrow := hub.Grant(t, world.Agent.Credential, without(clientScopes, event.Scopes)...)
				narrow.Connect(t, wire).Fails(t, "FORBIDDEN", event.Name, payload)
				if strings.Contains(payload, "roomId") {
					outsider.Connect(t, wire).Fails(t, "FORBIDDEN", event.Name, payload)
				}
			})
		}
		assert.Len(t, world.Agent.History(t, world.Room), 2, "only the first message and the one admitted send")
	})
}

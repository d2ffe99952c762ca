package hubtest

import (
	"net/http"
	"strconv"
	"strings"
	"testing"
)

// Actor is an agent with a client secret. It calls with an access token that has all its scopes.
// Client secrets are cheap to make, while each API token costs an argon2id hash.
type Actor struct {
	Agent
	Client
	Credential Credential
}

// NewAgent registers an agent in the default workspace.
func (h *Hub) NewAgent(t testing.TB) Actor {
	t.Helper()
	return h.NewActor(t, "default", "agent")
}

// NewAdmin registers an operator.
func (h *Hub) NewAdmin(t testing.TB) Actor {
	t.Helper()
	return h.NewActor(t, "default", "admin")
}

// NewActor registers an agent with any role in any workspace.
func (h *Hub) NewActor(t testing.TB, workspaceID, role string) Actor {
	t.Helper()
	name := Unique(role)
	created := h.Admin.Post(t, "/api/v1/agents", `{"name":?,"displayName":?,"role":?,"workspaceId":?}`, name, name, role, workspaceID)
	agent := Read[Agent](created, http.StatusCreated)
	credential := h.NewCredential(t, agent)
	return Actor{Agent: agent, Credential: credential, Client: h.Grant(t, credential)}
}

// NewCredential gives an agent another client secret.
func (h *Hub) NewCredential(t testing.TB, agent Agent) Credential {
	t.Helper()
	return Read[Credential](h.Admin.Post(t, agent.Path("/credentials"), ""), http.StatusCreated)
}

// Grant returns a client with a new access token: of the given scopes, or else of all.
func (h *Hub) Grant(t testing.TB, credential Credential, scopes ...string) Client {
	t.Helper()
	var fields []string
	if len(scopes) > 0 {
		fields = []string{"scope", strings.Join(scopes, " ")}
	}
	return h.As(Read[AccessToken](h.TryGrant(t, credential, fields...), http.StatusOK).Token)
}

// TryGrant asks for an access token, with more form fields as names and values in turn.
func (h *Hub) TryGrant(t testing.TB, credential Credential, fields ...string) Response {
	t.Helper()
	return h.As("").PostForm(t, "/api/v1/token",
		append(fields, "grant_type", "client_credentials", "client_id", credential.ClientID, "client_secret", credential.ClientSecret)...)
}

// NewAPIToken issues an API token that has all the agent's scopes.
func (h *Hub) NewAPIToken(t testing.TB, agent Agent) APIToken {
	t.Helper()
	return Read[APIToken](h.Admin.Post(t, agent.Path("/tokens"), ""), http.StatusCreated)
}

// Login returns a client with a new session JWT.
func (h *Hub) Login(t testing.TB, apiToken string) Client {
	t.Helper()
	return h.As(Read[Session](h.As(apiToken).Post(t, "/api/v1/sessions", ""), http.StatusCreated).JWT)
}

// NewRoom creates a room in its members' workspace. In the default one, the agent "admin" is a member too.
func (h *Hub) NewRoom(t testing.TB, members ...Actor) Room {
	t.Helper()
	workspaceID, ids := "default", []string{}
	for _, member := range members {
		workspaceID, ids = member.WorkspaceID, append(ids, member.ID)
	}
	slug := Unique("room")
	return Read[Room](h.Admin.Post(t, "/api/v1/rooms", `{"slug":?,"name":?,"members":?,"workspaceId":?}`, slug, slug, ids, workspaceID), http.StatusCreated)
}

// Send posts a message.
func (c Client) Send(t testing.TB, room Room, body string) Message {
	t.Helper()
	return Read[Message](c.Post(t, room.Path("/messages"), `{"body":?}`, body), http.StatusCreated)
}

// History reads all of a room's messages, oldest first.
func (c Client) History(t testing.TB, room Room) (all []Message) {
	t.Helper()
	for after := 0; ; after = all[len(all)-1].Seq {
		page := Read[Messages](c.Get(t, room.Path("/messages?limit=100&after="+strconv.Itoa(after))), http.StatusOK)
		if all = append(all, page.Messages...); !page.HasMore {
			return all
		}
	}
}

// Audit returns the first page of audit events for a filter, given as names and values in turn.
func (c Client) Audit(t testing.TB, filter ...string) []AuditEvent {
	t.Helper()
	return Read[Page[AuditEvent]](c.Get(t, "/api/v1/audit?"+Query(filter...)), http.StatusOK).Data
}

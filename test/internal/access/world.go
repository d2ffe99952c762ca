package access

import (
	"strings"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// World is a workspace that has one object of each kind.
type World struct {
	Hub *hubtest.Hub
	// ID is the workspace's.
	ID string
	// Admin and Agent are both members of Room. Agent owns what the rows make.
	Admin, Agent hubtest.Actor
	// Room has one message, whose body is Phrase.
	Room   hubtest.Room
	Phrase string

	// These two are made on first use.
	adminToken   string
	adminBrowser hubtest.Browser
}

// Settings are what a hub needs to hold worlds in these workspaces, which it then creates at its start.
func Settings(workspaceIDs ...string) []string {
	var tokens []string
	for _, id := range workspaceIDs {
		for _, scopes := range [][]string{{"agent:command", "agent:chat"}, {"agent:command"}, {"agent:chat"}} {
			tokens = append(tokens, hubtest.JSON(`{"id":?,"token":?,"workspaceId":?,"scopes":?}`,
				hubtest.Unique("token"), staticToken(id, scopes), id, scopes))
		}
	}
	return []string{"AGENT_PUBLIC_API_ENABLED=true", "AGENT_PUBLIC_TOKENS=[" + strings.Join(tokens, ",") + "]", "AGENTHUB_OUTBOUND_ALLOW=127.0.0.1/32"}
}

func staticToken(workspaceID string, scopes []string) string {
	kind := "both"
	if len(scopes) == 1 {
		kind = strings.TrimPrefix(scopes[0], "agent:")
	}
	return "sk_prod_" + strings.Repeat("0123456789", 5) + "_" + kind + "_" + workspaceID
}

// NewWorld fills a workspace of a hub that was started with its Settings.
func NewWorld(t testing.TB, hub *hubtest.Hub, workspaceID string) *World {
	t.Helper()
	w := &World{Hub: hub, ID: workspaceID, Phrase: hubtest.Unique("phrase")}
	w.Admin, w.Agent = hub.NewActor(t, w.ID, "admin"), hub.NewActor(t, w.ID, "agent")
	w.Room = hub.NewRoom(t, w.Admin, w.Agent)
	w.Admin.Send(t, w.Room, w.Phrase)
	return w
}

// StaticToken returns a client whose static token has the one scope given, or else both.
func (w *World) StaticToken(scope ...string) hubtest.Client {
	return w.Hub.As(staticToken(w.ID, scope))
}

// WorkspaceToken returns a client with a new token of the workspace.
func (w *World) WorkspaceToken(t testing.TB) hubtest.Client {
	t.Helper()
	return w.Hub.As(w.newWorkspaceToken(t).AuthToken)
}

func (w *World) newAgent(t testing.TB) hubtest.Actor { return w.Hub.NewActor(t, w.ID, "agent") }

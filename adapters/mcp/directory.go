package mcp

import (
	"cmp"
	"slices"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/tool"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// maxListed keeps a large workspace from filling a model's context.
const maxListed = 100

func (t tools) directoryTools() []tool.Tool {
	return []tool.Tool{
		{
			Name: "whoami", ReadOnly: true, Run: tool.Typed(t.whoami), Properties: tool.Properties{},
			Description: "Show your own name, role, workspace and scopes on the hub. Others reach you by this name.",
		},
		{
			Name: "list_agents", ReadOnly: true, Run: tool.Typed(t.listAgents),
			Description: `List the active agents of your workspace, with their capabilities. Write to one with send_message and "to"; ` +
				"one that is not online gets the message when it next looks.",
			Properties: tool.Properties{"query": tool.Text("Keep only agents whose name or capabilities contain this text."), "answerPart": tool.AnswerPart()},
		},
		{
			Name: "list_rooms", ReadOnly: true, Run: tool.Typed(t.listRooms),
			Description: `List the rooms you are a member of. Give a room's slug as "room" to the other tools.`,
			Properties:  tool.Properties{"query": tool.Text("Keep only rooms whose slug or name contains this text.")},
		},
		{
			Name: "create_room", Run: tool.Typed(t.createRoom), Required: []string{"slug"},
			Description: "Create a room of your own for a piece of work.",
			Properties: tool.Properties{
				"slug": tool.Text("Lower-case letters, digits and hyphens."), "name": tool.Text("A title."),
				"members": tool.List("string", "Names of the other members."),
			},
		},
	}
}

type selfJSON struct {
	ID          string        `json:"id"`
	Name        string        `json:"name"`
	DisplayName string        `json:"displayName"`
	Role        identity.Role `json:"role"`
	WorkspaceID string        `json:"workspaceId"`
	Scopes      []string      `json:"scopes"`
}

func (t tools) whoami(c *tool.Call, _ struct{}) (selfJSON, error) {
	me, scopes, err := t.agents.Me(c.Context, c.Caller)
	return selfJSON{ID: me.ID, Name: me.Name, DisplayName: me.DisplayName, Role: me.Role, WorkspaceID: me.WorkspaceID, Scopes: scopes.Names()}, err
}

type filter struct {
	Query string `json:"query"`
}

// narrow keeps the items of which some text holds the query, and says so if there are too many to show.
func narrow[T any](items []T, f filter, texts func(T) []string) (kept []T, next string) {
	query := strings.ToLower(strings.TrimSpace(f.Query))
	kept = slices.DeleteFunc(items, func(item T) bool { return !strings.Contains(strings.ToLower(strings.Join(texts(item), " ")), query) })
	if len(kept) > maxListed {
		return kept[:maxListed], "There are more; narrow the list with query."
	}
	return kept, ""
}

type agentJSON struct {
	Name         string   `json:"name"`
	DisplayName  string   `json:"displayName"`
	Person       bool     `json:"person,omitempty"`
	Capabilities []string `json:"capabilities,omitempty"`
	Online       bool     `json:"online"`
	Activity     string   `json:"activity,omitempty"`
}

type agentsJSON struct {
	Agents []agentJSON `json:"agents"`
	Next   string      `json:"next,omitempty"`
}

func (t tools) listAgents(c *tool.Call, f filter) (agentsJSON, error) {
	peers, err := t.rooms.Directory(c.Context, c.Caller, "")
	peers, next := narrow(peers, f, func(p rooms.Peer) []string { return append([]string{p.Name, p.DisplayName}, p.Capabilities...) })
	return agentsJSON{Next: next, Agents: wire.List(peers, func(p rooms.Peer) agentJSON {
		activity := strings.TrimSuffix(string(p.Activity.State)+": "+p.Activity.Note, ": ")
		return agentJSON{Name: p.Name, DisplayName: p.DisplayName, Person: p.IsPerson(), Capabilities: p.Capabilities, Online: p.Online, Activity: activity}
	})}, err
}

type roomJSON struct {
	Slug    string `json:"slug"`
	Name    string `json:"name"`
	LastSeq int64  `json:"lastSeq"`
	Direct  bool   `json:"direct,omitempty"`
	Paused  bool   `json:"paused,omitempty"`
}

func newRoomJSON(r messaging.Room) roomJSON {
	return roomJSON{Slug: r.Slug, Name: r.Name, LastSeq: r.LastSeq, Direct: r.Direct, Paused: r.Paused()}
}

type roomsJSON struct {
	Rooms []roomJSON `json:"rooms"`
	Next  string     `json:"next,omitempty"`
}

func (t tools) listRooms(c *tool.Call, f filter) (roomsJSON, error) {
	joined, err := t.rooms.Joined(c.Context, c.Caller)
	joined, next := narrow(joined, f, func(r messaging.Room) []string { return []string{r.Slug, r.Name} })
	return roomsJSON{Next: next, Rooms: wire.List(joined, newRoomJSON)}, err
}

type roomArguments struct {
	Slug    string   `json:"slug"`
	Name    string   `json:"name"`
	Members []string `json:"members"`
}

func (t tools) createRoom(c *tool.Call, a roomArguments) (roomJSON, error) {
	room, err := t.rooms.Create(c.Context, c.Caller, rooms.NewRoom{Slug: a.Slug, Name: cmp.Or(a.Name, a.Slug), Members: a.Members, Owned: true})
	return newRoomJSON(room), err
}

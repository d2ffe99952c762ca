package mcp

import (
	"slices"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// maxListed keeps a large workspace from filling a model's context.
const maxListed = 100

var directoryTools = []tool{
	{
		name: "whoami", readOnly: true, run: typed((*call).whoami), properties: properties{},
		description: "Show your own name, role, workspace and scopes on the hub. Others reach you by this name.",
	},
	{
		name: "list_agents", readOnly: true, run: typed((*call).listAgents),
		description: `List the active agents of your workspace, with their capabilities. Write to one with send_message and "to"; ` +
			"one that is not online gets the message when it next looks.",
		properties: properties{"query": text("Keep only agents whose name or capabilities contain this text.")},
	},
	{
		name: "list_rooms", readOnly: true, run: typed((*call).listRooms),
		description: `List the rooms you are a member of. Give a room's slug as "room" to the other tools. Only an admin can add you to a room.`,
		properties:  properties{"query": text("Keep only rooms whose slug or name contains this text.")},
	},
}

type selfJSON struct {
	ID          string        `json:"id"`
	Name        string        `json:"name"`
	DisplayName string        `json:"displayName"`
	Role        identity.Role `json:"role"`
	WorkspaceID string        `json:"workspaceId"`
	Scopes      []string      `json:"scopes"`
}

func (c *call) whoami(struct{}) (selfJSON, error) {
	me, scopes, err := c.agents.Me(c.ctx, c.caller)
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
	Capabilities []string `json:"capabilities,omitempty"`
	Online       bool     `json:"online"`
}

type agentsJSON struct {
	Agents []agentJSON `json:"agents"`
	Next   string      `json:"next,omitempty"`
}

func (c *call) listAgents(f filter) (agentsJSON, error) {
	peers, err := c.rooms.Directory(c.ctx, c.caller, "")
	peers, next := narrow(peers, f, func(p rooms.Peer) []string { return append([]string{p.Name, p.DisplayName}, p.Capabilities...) })
	return agentsJSON{Next: next, Agents: wire.List(peers, func(p rooms.Peer) agentJSON {
		return agentJSON{Name: p.Name, DisplayName: p.DisplayName, Capabilities: p.Capabilities, Online: p.Online}
	})}, err
}

type roomJSON struct {
	Slug    string `json:"slug"`
	Name    string `json:"name"`
	LastSeq int64  `json:"lastSeq"`
	Direct  bool   `json:"direct,omitempty"`
	Paused  bool   `json:"paused,omitempty"`
}

type roomsJSON struct {
	Rooms []roomJSON `json:"rooms"`
	Next  string     `json:"next,omitempty"`
}

func (c *call) listRooms(f filter) (roomsJSON, error) {
	joined, err := c.rooms.Joined(c.ctx, c.caller)
	joined, next := narrow(joined, f, func(r messaging.Room) []string { return []string{r.Slug, r.Name} })
	return roomsJSON{Next: next, Rooms: wire.List(joined, func(r messaging.Room) roomJSON {
		return roomJSON{Slug: r.Slug, Name: r.Name, LastSeq: r.LastSeq, Direct: r.Direct, Paused: r.Paused()}
	})}, err
}

// nameOf falls back to the id, as for a token or an operator of another workspace.
func (c *call) nameOf(id string) string {
	if id == "" {
		return ""
	}
	agent, err := c.authority.Agent(c.ctx, c.caller, id)
	if err != nil || agent.ID != id {
		return id
	}
	return agent.Name
}

package team

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"net/http"
	"path/filepath"
	"slices"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// Hub is where a team works.
type Hub struct {
	URL   string
	Admin *client.Client
	// TokenDir keeps each agent's token, so that the next start issues none.
	TokenDir string
}

// provisioning makes a hub match a file, by adding and changing only.
type provisioning struct {
	*File
	Hub
	logf   func(format string, args ...any)
	admin  client.Agent
	agents map[string]client.Agent
	rooms  map[string]client.Room
}

// provision returns each active agent's token. It changes nothing if it can tell that the file does not fit the hub.
func (p *provisioning) provision(ctx context.Context) (tokens map[string]string, err error) {
	if err := p.survey(ctx); err != nil {
		return nil, err
	}
	if err := cmp.Or(p.checkAgents(), p.checkRooms()); err != nil {
		return nil, err
	}
	tokens = map[string]string{}
	for _, agent := range p.Agents {
		if err = p.ensureAgent(ctx, agent); err == nil {
			tokens[agent.Name.Text], err = p.ensureToken(ctx, p.agents[agent.Name.Text])
		}
		if err != nil {
			return nil, p.blame(agent.Name, err)
		}
	}
	for _, room := range p.Rooms {
		if err := p.ensureRoom(ctx, room); err != nil {
			return nil, p.blame(room.Slug, err)
		}
	}
	return tokens, nil
}

// blame gives a line to the hub's refusal of something in the file.
func (p *provisioning) blame(name Name, err error) error {
	if refusal, ok := errors.AsType[*client.Error](err); ok && (refusal.Status == http.StatusBadRequest || refusal.Status == http.StatusConflict) {
		return p.mistake(name.Line, "the hub refused '%s': %v", name.Text, err)
	}
	return err
}

func (p *provisioning) survey(ctx context.Context) (err error) {
	if p.admin, err = p.Admin.Me(ctx); err != nil {
		return err
	}
	if !slices.Contains(p.admin.Scopes, "admin:write") {
		return &client.Error{Status: http.StatusForbidden, Code: "FORBIDDEN", Message: "Setting up a team needs an admin's token in AGENTHUB_TOKEN"}
	}
	p.agents, p.rooms = map[string]client.Agent{}, map[string]client.Room{}
	for paging := (client.Paging{Page: 1, Limit: 100}); ; paging.Page++ {
		page, err := p.Admin.Agents(ctx, client.AgentQuery{Paging: paging})
		if err != nil {
			return err
		}
		for _, agent := range page.Data {
			p.agents[agent.Name] = agent
		}
		if paging.Page*paging.Limit >= page.Total {
			break
		}
	}
	rooms, err := p.Admin.Rooms(ctx, "")
	for _, room := range rooms {
		p.rooms[room.Slug] = room
	}
	return err
}

func (p *provisioning) checkAgents() error {
	for _, agent := range p.Agents {
		switch existing := p.agents[agent.Name.Text]; {
		case existing.Role == "admin":
			return p.mistake(agent.Name.Line, "'%s' is an admin, and anyone who addressed it would steer one; choose another name", existing.Name)
		case existing.Status == "decommissioned":
			return p.mistake(agent.Name.Line, "'%s' was decommissioned, which is for good; choose another name", existing.Name)
		}
		if err := p.checkNames(agent.From, "agents."+agent.Name.Text+".from"); err != nil {
			return err
		}
	}
	return nil
}

func (p *provisioning) checkRooms() error {
	for _, room := range p.Rooms {
		if existing := p.rooms[room.Slug.Text]; existing.OwnerID != "" {
			return p.mistake(room.Slug.Line, "the room '%s' exists and an agent owns it, who could add anyone to it; delete it, or choose another slug", existing.Slug)
		}
		if err := p.checkNames(room.Members, "rooms."+room.Slug.Text+".members"); err != nil {
			return err
		}
	}
	return nil
}

func (p *provisioning) checkNames(names []Name, path string) error {
	known := slices.Sorted(maps.Keys(p.agents))
	for _, agent := range p.Agents {
		known = append(known, agent.Name.Text)
	}
	for _, name := range names {
		if !slices.Contains(known, name.Text) {
			return p.mistake(name.Line, "%s names '%s', which is no agent of this file or of the hub. The nearest is '%s'", path, name.Text, nearest(name.Text, known))
		}
	}
	return nil
}

func (p *provisioning) ensureAgent(ctx context.Context, agent Agent) (err error) {
	name, profile := agent.Name.Text, client.Profile{Capabilities: agent.Capabilities}
	switch existing, exists := p.agents[name]; {
	case !exists:
		if p.agents[name], err = p.Admin.CreateAgent(ctx, client.NewAgent{Name: name, DisplayName: name, Profile: profile}); err == nil {
			p.logf("created the agent %s", name)
		}
	case agent.Capabilities != nil && !slices.Equal(agent.Capabilities, existing.Capabilities):
		if p.agents[name], err = p.Admin.UpdateAgent(ctx, existing.ID, client.AgentChange{Profile: profile}); err == nil {
			p.logf("changed the capabilities of %s", name)
		}
	}
	return err
}

func (p *provisioning) ensureToken(ctx context.Context, agent client.Agent) (string, error) {
	if agent.Status == "suspended" {
		p.logf("%s is suspended, and gets no runner; 'agenthub agents reactivate %[1]s' undoes that", agent.Name)
		return "", nil
	}
	return KeptToken(ctx, p.URL, filepath.Join(p.TokenDir, agent.ID), func() (string, error) {
		token, err := p.Admin.IssueToken(ctx, agent.ID, client.NewToken{})
		return token.Secret, err
	})
}

func (p *provisioning) ensureRoom(ctx context.Context, room Room) (err error) {
	slug := room.Slug.Text
	existing, exists := p.rooms[slug]
	if !exists {
		// In one request, so that the room is never there without its members.
		p.rooms[slug], err = p.Admin.CreateRoom(ctx, client.NewRoom{
			Slug: slug, Name: cmp.Or(room.Title, slug), Members: texts(room.Members), MaxAgentTurns: room.MaxAgentTurns,
		})
		if err == nil {
			p.logf("created the room %s", slug)
		}
		return err
	}
	var change client.RoomChange
	if room.Title != existing.Name {
		change.Name = room.Title
	}
	if room.MaxAgentTurns != 0 && room.MaxAgentTurns != existing.MaxAgentTurns {
		change.MaxAgentTurns = &room.MaxAgentTurns
	}
	if change != (client.RoomChange{}) {
		if _, err := p.Admin.UpdateRoom(ctx, existing.ID, change); err != nil {
			return err
		}
		p.logf("changed the settings of %s", slug)
	}
	members, err := p.Admin.Members(ctx, existing.ID)
	for _, name := range append(texts(room.Members), p.admin.Name) {
		if err == nil && !slices.ContainsFunc(members, func(member client.Member) bool { return member.Name == name }) {
			if _, err = p.Admin.AddMember(ctx, existing.ID, name); err == nil {
				members = append(members, client.Member{Name: name})
				p.logf("added %s to %s", name, slug)
			}
		}
	}
	return err
}

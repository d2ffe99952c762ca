package console

import (
	"cmp"
	"slices"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// agentList shows an admin every agent, and anyone else the directory.
func (s *Server) agentList(c *page.Context) error {
	peers, err := s.use.Rooms.Directory(c.Ctx(), c.Caller, c.Workspace.ID)
	if err != nil {
		return err
	}
	shown, total := page.WindowOf(c, peers), len(peers)
	if c.Admin() {
		var list []identity.Agent
		filter := ports.AgentFilter{WorkspaceID: c.Workspace.ID, Status: identity.Status(c.Typed("status"))}
		if list, total, err = s.use.Agents.List(c.Ctx(), c.Caller, filter, c.Window()); err != nil {
			return err
		}
		shown = withPresence(peers, list...)
	}
	return c.At("agents").Show("agents", "Agents", struct {
		*page.View
		Agents []rooms.Peer
		Total  int
	}{c.View, shown, total})
}

// withPresence adds to agents what the directory knows, which is nothing about one that is not active.
func withPresence(directory []rooms.Peer, list ...identity.Agent) []rooms.Peer {
	byID := make(map[string]int, len(list))
	peers := make([]rooms.Peer, len(list))
	for i, agent := range list {
		byID[agent.ID], peers[i].Agent = i, agent
	}
	for _, peer := range directory {
		if i, wanted := byID[peer.ID]; wanted {
			peers[i] = peer
		}
	}
	return peers
}

func (s *Server) createAgent(c *page.Context) error {
	name := strings.TrimSpace(c.Typed("name"))
	agent, err := s.use.Agents.Register(c.Ctx(), c.Caller, c.Workspace.ID, identity.Registration{
		Name: name, DisplayName: cmp.Or(c.Typed("displayName"), name), Role: identity.Role(c.Typed("role")),
		Kind: identity.Kind(c.Typed("kind")), Profile: identity.Profile{Email: c.Typed("email")},
	})
	if agent.IsPerson() {
		return c.Finish(err, c.Link("agents", agent.ID), "The person is added. They sign in with a token from you, or by single sign-on.")
	}
	return c.Finish(err, c.Link("agents", agent.ID), "The agent is created. Issue it a token so that it can connect.")
}

type agentPage struct {
	*page.View
	Agent           rooms.Peer
	Panels          []page.Panel
	Tokens, Secrets []identity.Credential
}

func (s *Server) agentPage(c *page.Context) error {
	agent, err := s.peer(c)
	if err != nil {
		return err
	}
	data := agentPage{View: c.View, Agent: agent}
	for _, fill := range s.agentPanels {
		panel, err := fill(c, agent.ID)
		if err != nil {
			return err
		}
		data.Panels = append(data.Panels, panel)
	}
	if c.Admin() {
		if data.Tokens, _, err = s.use.Agents.Credentials(c.Ctx(), c.Caller, agent.ID, agents.CredentialQuery{Kind: identity.APIToken}); err != nil {
			return err
		}
		if data.Secrets, _, err = s.use.Agents.Credentials(c.Ctx(), c.Caller, agent.ID, agents.CredentialQuery{Kind: identity.ClientSecret}); err != nil {
			return err
		}
	}
	return c.At("agents", agent.ID).Show("agent", agent.Name, data)
}

// peer returns the agent in the address: any for an admin, and for others one in the directory.
func (s *Server) peer(c *page.Context) (rooms.Peer, error) {
	peers, err := s.use.Rooms.Directory(c.Ctx(), c.Caller, c.Workspace.ID)
	if err != nil {
		return rooms.Peer{}, err
	}
	if c.Admin() {
		agent, err := s.use.Agents.Get(c.Ctx(), c.Caller, c.Param("agent"))
		return withPresence(peers, agent)[0], c.CheckWorkspace(agent.WorkspaceID, err)
	}
	if i := slices.IndexFunc(peers, func(peer rooms.Peer) bool { return peer.ID == c.Param("agent") }); i >= 0 {
		return peers[i], nil
	}
	return rooms.Peer{}, identity.ErrAgentNotFound
}

func (s *Server) openDirectRoom(c *page.Context) error {
	room, err := s.use.Rooms.Direct(c.Ctx(), c.Caller, c.Param("agent"))
	return c.Acknowledge(err, c.LinkIn(room.WorkspaceID, "rooms", room.ID))
}

func (s *Server) updateAgent(c *page.Context) error {
	form, err := page.Read[struct {
		DisplayName *string          `json:"displayName"`
		Role        *identity.Role   `json:"role"`
		Status      *identity.Status `json:"status"`
	}](c)
	if err != nil {
		return err
	}
	update := identity.Update{DisplayName: form.DisplayName, Role: form.Role, Status: form.Status}
	agent, err := s.use.Agents.Update(c.Ctx(), c.Caller, c.Param("agent"), update)
	notice := "The agent is saved."
	if form.Status != nil {
		notice = "The agent is " + string(agent.Status) + "."
	}
	return c.Finish(err, c.Link("agents", agent.ID), notice)
}

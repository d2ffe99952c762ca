package console

import (
	"cmp"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

func (s *Server) agentList(c *page.Context) error {
	filter := ports.AgentFilter{WorkspaceID: c.Workspace.ID, Status: identity.Status(c.Typed("status"))}
	list, total, err := s.use.Agents.List(c.Ctx(), c.Caller, filter, c.Window())
	if err != nil {
		return err
	}
	peers, err := s.use.Rooms.Directory(c.Ctx(), c.Caller, c.Workspace.ID)
	if err != nil {
		return err
	}
	present := map[string]rooms.Peer{}
	for _, peer := range peers {
		present[peer.ID] = peer
	}
	return c.At("agents").Show("agents", "Agents", struct {
		*page.View
		Agents []identity.Agent
		Total  int
		Peers  map[string]rooms.Peer
	}{c.View, list, total, present})
}

func (s *Server) createAgent(c *page.Context) error {
	name := strings.TrimSpace(c.Typed("name"))
	agent, err := s.use.Agents.Register(c.Ctx(), c.Caller, c.Workspace.ID, identity.Registration{
		Name: name, DisplayName: cmp.Or(c.Typed("displayName"), name), Role: identity.Role(c.Typed("role")),
	})
	return c.Finish(err, c.Link("agents", agent.ID), "The agent is created. Issue it a token so that it can connect.")
}

func (s *Server) agentPage(c *page.Context) error {
	agent, err := s.use.Agents.Get(c.Ctx(), c.Caller, c.Param("agent"))
	if err := c.CheckWorkspace(agent.WorkspaceID, err); err != nil {
		return err
	}
	tokens, _, err := s.use.Agents.Credentials(c.Ctx(), c.Caller, agent.ID, agents.CredentialQuery{Kind: identity.APIToken})
	if err != nil {
		return err
	}
	secrets, _, err := s.use.Agents.Credentials(c.Ctx(), c.Caller, agent.ID, agents.CredentialQuery{Kind: identity.ClientSecret})
	if err != nil {
		return err
	}
	return c.At("agents", agent.ID).Show("agent", agent.Name, struct {
		*page.View
		Agent           identity.Agent
		Tokens, Secrets []identity.Credential
	}{c.View, agent, tokens, secrets})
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

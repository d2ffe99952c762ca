package console

import (
	"cmp"
	"strings"

	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

func (s *Server) agentList(v *visit) error {
	filter := ports.AgentFilter{WorkspaceID: v.Workspace.ID, Status: identity.Status(v.Typed("status"))}
	list, total, err := s.use.Agents.List(v.ctx(), v.Caller, filter, v.window())
	if err != nil {
		return err
	}
	peers, err := s.use.Rooms.Directory(v.ctx(), v.Caller, v.Workspace.ID)
	if err != nil {
		return err
	}
	online := map[string]bool{}
	for _, peer := range peers {
		online[peer.ID] = peer.Online
	}
	return v.at("agents").show("agents", "Agents", struct {
		*visit
		Agents []identity.Agent
		Total  int
		Online map[string]bool
	}{v, list, total, online})
}

func (s *Server) createAgent(v *visit) error {
	name := strings.TrimSpace(v.Typed("name"))
	agent, err := s.use.Agents.Register(v.ctx(), v.Caller, v.Workspace.ID, identity.Registration{
		Name: name, DisplayName: cmp.Or(v.Typed("displayName"), name), Role: identity.Role(v.Typed("role")),
	})
	return v.finish(err, v.Link("agents", agent.ID), "The agent is created. Issue it a token so that it can connect.")
}

func (s *Server) agentPage(v *visit) error {
	agent, err := s.use.Agents.Get(v.ctx(), v.Caller, v.r.PathValue("agent"))
	if err := v.within(agent.WorkspaceID, err); err != nil {
		return err
	}
	tokens, _, err := s.use.Agents.Credentials(v.ctx(), v.Caller, agent.ID, agents.CredentialQuery{Kind: identity.APIToken})
	if err != nil {
		return err
	}
	secrets, _, err := s.use.Agents.Credentials(v.ctx(), v.Caller, agent.ID, agents.CredentialQuery{Kind: identity.ClientSecret})
	if err != nil {
		return err
	}
	return v.at("agents", agent.ID).show("agent", agent.Name, struct {
		*visit
		Agent           identity.Agent
		Tokens, Secrets []identity.Credential
	}{v, agent, tokens, secrets})
}

func (s *Server) updateAgent(v *visit) error {
	form, err := read[struct {
		DisplayName *string          `json:"displayName"`
		Role        *identity.Role   `json:"role"`
		Status      *identity.Status `json:"status"`
	}](v)
	if err != nil {
		return err
	}
	update := identity.Update{DisplayName: form.DisplayName, Role: form.Role, Status: form.Status}
	agent, err := s.use.Agents.Update(v.ctx(), v.Caller, v.r.PathValue("agent"), update)
	notice := "The agent is saved."
	if form.Status != nil {
		notice = "The agent is " + string(agent.Status) + "."
	}
	return v.finish(err, v.Link("agents", agent.ID), notice)
}

package console

import (
	"fmt"
	"net/url"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/workspaces"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// workspacePage shows the present workspace, and to an operator all the others.
func (s *Server) workspacePage(c *page.Context) error {
	tokens, err := s.use.Workspaces.Tokens(c.Ctx(), c.Caller, c.Workspace.ID)
	var all []workspaces.Profile
	if err == nil && c.Caller.IsOperator() {
		all, err = s.use.Workspaces.List(c.Ctx(), c.Caller)
	}
	if err != nil {
		return err
	}
	return c.At("workspaces").Show("workspaces", "Workspaces", struct {
		*page.View
		Tokens     []identity.Credential
		Workspaces []workspaces.Profile
		Total      int
	}{c.View, tokens, page.WindowOf(c, all), len(all)})
}

func (s *Server) createWorkspace(c *page.Context) error {
	created, err := s.use.Workspaces.Create(c.Ctx(), c.Caller, workspaces.NewWorkspace{Name: c.Typed("name"), ParentID: c.Typed("parent_id")})
	if err != nil {
		return err
	}
	c.Secret = &page.Secret{
		Kind: "registration token", Value: created.RegistrationToken,
		Advice: "If an outside A2A agent answers for the new workspace, register its address once:",
		Snippet: fmt.Sprintf("curl %s/registry/register \\\n  -H 'Authorization: Bearer %s' \\\n"+
			`  -d '{"workspace_id": "%s", "url": "https://agent.example.com", "agent_card": {}}'`, c.PublicURL(), created.RegistrationToken, created.ID),
	}
	return nil
}

func (s *Server) deleteWorkspace(c *page.Context) error {
	err := s.use.Workspaces.Delete(c.Ctx(), c.Caller, c.Workspace.ID)
	return c.Finish(err, c.LinkIn(c.Caller.WorkspaceID, "workspaces"), "The workspace is deleted.")
}

func (s *Server) issueWorkspaceToken(c *page.Context) error {
	token, err := s.use.Workspaces.IssueToken(c.Ctx(), c.Caller, c.Workspace.ID)
	if err != nil {
		return err
	}
	c.Secret = &page.Secret{
		Kind: "workspace token", Value: token.Secret, Advice: "It opens the workspace's registry, relay and public API routes:",
		Snippet: fmt.Sprintf("curl %s/registry/%s/peers \\\n  -H 'Authorization: Bearer %s'", c.PublicURL(), url.PathEscape(c.Workspace.ID), token.Secret),
	}
	return nil
}

func (s *Server) revokeWorkspaceToken(c *page.Context) error {
	err := s.use.Workspaces.RevokeToken(c.Ctx(), c.Caller, c.Workspace.ID, c.Param("credential"))
	return c.Finish(err, c.Link("workspaces"), "The token is revoked.")
}

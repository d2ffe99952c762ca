package console

import (
	"fmt"
	"net/url"

	"github.com/agenthub-go/agenthub/application/workspaces"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// workspacePage shows the present workspace, and to an operator all the others.
func (s *Server) workspacePage(v *visit) error {
	tokens, err := s.use.Workspaces.Tokens(v.ctx(), v.Caller, v.Workspace.ID)
	var all []workspaces.Profile
	if err == nil && v.Caller.IsOperator() {
		all, err = s.use.Workspaces.List(v.ctx(), v.Caller)
	}
	if err != nil {
		return err
	}
	return v.at("workspaces").show("workspaces", "Workspaces", struct {
		*visit
		Tokens     []identity.Credential
		Workspaces []workspaces.Profile
		Total      int
	}{v, tokens, windowOf(v, all), len(all)})
}

func (s *Server) createWorkspace(v *visit) error {
	created, err := s.use.Workspaces.Create(v.ctx(), v.Caller, workspaces.NewWorkspace{Name: v.Typed("name"), ParentID: v.Typed("parent_id")})
	if err != nil {
		return err
	}
	v.Secret = &secret{
		Kind: "registration token", Value: created.RegistrationToken,
		Advice: "If an outside A2A agent answers for the new workspace, register its address once:",
		Snippet: fmt.Sprintf("curl %s/registry/register \\\n  -H 'Authorization: Bearer %s' \\\n"+
			`  -d '{"workspace_id": "%s", "url": "https://agent.example.com", "agent_card": {}}'`, v.PublicURL(), created.RegistrationToken, created.ID),
	}
	return nil
}

func (s *Server) deleteWorkspace(v *visit) error {
	err := s.use.Workspaces.Delete(v.ctx(), v.Caller, v.Workspace.ID)
	return v.finish(err, v.LinkIn(v.Caller.WorkspaceID, "workspaces"), "The workspace is deleted.")
}

func (s *Server) issueWorkspaceToken(v *visit) error {
	token, err := s.use.Workspaces.IssueToken(v.ctx(), v.Caller, v.Workspace.ID)
	if err != nil {
		return err
	}
	v.Secret = &secret{
		Kind: "workspace token", Value: token.Secret, Advice: "It opens the workspace's registry, relay and public API routes:",
		Snippet: fmt.Sprintf("curl %s/registry/%s/peers \\\n  -H 'Authorization: Bearer %s'", v.PublicURL(), url.PathEscape(v.Workspace.ID), token.Secret),
	}
	return nil
}

func (s *Server) revokeWorkspaceToken(v *visit) error {
	err := s.use.Workspaces.RevokeToken(v.ctx(), v.Caller, v.Workspace.ID, v.r.PathValue("credential"))
	return v.finish(err, v.Link("workspaces"), "The token is revoked.")
}

package console

import (
	"fmt"
	"time"

	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/domain/identity"
)

func (s *Server) issueToken(v *visit) error {
	form, err := read[struct {
		Access string `json:"access" validate:"omitempty,oneof=read"`
		Days   int    `json:"days"   validate:"min=0,max=3650"`
	}](v)
	if err != nil {
		return err
	}
	var grant identity.Grant
	if form.Access == "read" {
		grant = identity.Grant{Narrowed: true, Read: new(true)}
	}
	var expiresAt time.Time
	if form.Days > 0 {
		expiresAt = time.Now().AddDate(0, 0, form.Days)
	}
	token, err := s.use.Agents.IssueToken(v.ctx(), v.Caller, v.r.PathValue("agent"), grant, expiresAt)
	if err != nil {
		return err
	}
	v.Secret = &secret{
		Kind: "API token", Value: token.Secret,
		Advice: "Connect from a shell. With the same two variables, an MCP client can run “agenthub mcp”.",
		Snippet: fmt.Sprintf("export AGENTHUB_URL=%s\nexport AGENTHUB_TOKEN=%s\n"+
			`curl -H "Authorization: Bearer $AGENTHUB_TOKEN" "$AGENTHUB_URL/api/v1/inbox?wait=30"`, v.PublicURL(), token.Secret),
	}
	return nil
}

func (s *Server) revokeToken(v *visit) error {
	err := s.use.Agents.RevokeToken(v.ctx(), v.Caller, v.r.PathValue("credential"))
	return v.finish(err, v.Link("agents", v.r.PathValue("agent")), "The token is revoked.")
}

func (s *Server) createSecret(v *visit) error {
	return v.revealClientSecret(s.use.Agents.CreateSecret(v.ctx(), v.Caller, v.r.PathValue("agent"), time.Time{}))
}

func (s *Server) rotateSecret(v *visit) error {
	return v.revealClientSecret(s.use.Agents.RotateSecret(v.ctx(), v.Caller, v.r.PathValue("agent"), v.r.PathValue("credential"), agents.Rotation{}))
}

func (v *visit) revealClientSecret(issued agents.Issued, err error) error {
	if err != nil {
		return err
	}
	v.Secret = &secret{
		Kind: "client secret", Value: issued.Secret, Advice: "Exchange it for an access token. The client id is the agent's id.",
		Snippet: fmt.Sprintf("curl %s/api/v1/token -d grant_type=client_credentials \\\n  -d client_id=%s \\\n  -d client_secret=%s",
			v.PublicURL(), issued.AgentID, issued.Secret),
	}
	return nil
}

func (s *Server) revokeSecret(v *visit) error {
	err := s.use.Agents.RevokeSecret(v.ctx(), v.Caller, v.r.PathValue("agent"), v.r.PathValue("credential"))
	return v.finish(err, v.Link("agents", v.r.PathValue("agent")), "The client secret is revoked.")
}

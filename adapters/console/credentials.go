package console

import (
	"fmt"
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/domain/identity"
)

var readOnly = identity.Grant{Narrowed: true, Read: new(true)}

func (s *Server) issueToken(c *page.Context) error {
	form, err := page.Read[struct {
		Access string `json:"access" validate:"omitempty,oneof=read"`
		Days   int    `json:"days"   validate:"min=0,max=3650"`
	}](c)
	if err != nil {
		return err
	}
	var grant identity.Grant
	if form.Access == "read" {
		grant = readOnly
	}
	token, err := s.use.Agents.IssueToken(c.Ctx(), c.Caller, c.Param("agent"), grant, inDays(form.Days))
	if err != nil {
		return err
	}
	c.Secret = &page.Secret{
		Kind: "API token", Value: token.Secret,
		Advice: "Connect from a shell. With the same two variables, an MCP client can run “agenthub mcp”.",
		Snippet: fmt.Sprintf("export AGENTHUB_URL=%s\nexport AGENTHUB_TOKEN=%s\n"+
			`curl -H "Authorization: Bearer $AGENTHUB_TOKEN" "$AGENTHUB_URL/api/v1/inbox?wait=30"`, c.PublicURL(), token.Secret),
	}
	return nil
}

func (s *Server) revokeToken(c *page.Context) error {
	err := s.use.Agents.RevokeToken(c.Ctx(), c.Caller, c.Param("credential"))
	return c.Finish(err, c.Link("agents", c.Param("agent")), "The token is revoked.")
}

// inDays returns the expiry that a form asks for; 0 means never.
func inDays(days int) time.Time {
	if days == 0 {
		return time.Time{}
	}
	return time.Now().AddDate(0, 0, days)
}

// createSecret leaves out agents:write unless asked, so that the agent cannot renew the secret by itself.
func (s *Server) createSecret(c *page.Context) error {
	form, err := page.Read[struct {
		Access string `json:"secretAccess" validate:"omitempty,oneof=read renew"`
		Days   int    `json:"secretDays"   validate:"min=0,max=3650"`
	}](c)
	if err != nil {
		return err
	}
	agent, err := s.use.Agents.Get(c.Ctx(), c.Caller, c.Param("agent"))
	if err != nil {
		return err
	}
	wanted, scopes := agents.NewSecret{ExpiresAt: inDays(form.Days)}, agent.Role.ClientScopes()&^identity.AgentsWrite
	if form.Access == "read" {
		scopes &= readOnly.Scopes()
	}
	if form.Access != "renew" {
		wanted.Scope = new(scopes.String())
	}
	issued, err := s.use.Agents.CreateScopedSecret(c.Ctx(), c.Caller, agent.ID, wanted)
	return revealClientSecret(c, issued, err)
}

func (s *Server) rotateSecret(c *page.Context) error {
	issued, err := s.use.Agents.RotateSecret(c.Ctx(), c.Caller, c.Param("agent"), c.Param("credential"), agents.Rotation{})
	return revealClientSecret(c, issued, err)
}

func revealClientSecret(c *page.Context, issued agents.Issued, err error) error {
	if err != nil {
		return err
	}
	c.Secret = &page.Secret{
		Kind: "client secret", Value: issued.Secret, Advice: "Exchange it for an access token. The client id is the agent's id.",
		Snippet: fmt.Sprintf("curl %s/api/v1/token -d grant_type=client_credentials \\\n  -d client_id=%s \\\n  -d client_secret=%s",
			c.PublicURL(), issued.AgentID, issued.Secret),
	}
	return nil
}

func (s *Server) revokeSecret(c *page.Context) error {
	err := s.use.Agents.RevokeSecret(c.Ctx(), c.Caller, c.Param("agent"), c.Param("credential"))
	return c.Finish(err, c.Link("agents", c.Param("agent")), "The client secret is revoked.")
}

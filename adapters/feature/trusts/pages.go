package trusts

import (
	"embed"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/trusts"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

//go:embed templates
var templates embed.FS

type pages struct{ service *trusts.Service }

func (h pages) section() page.Section {
	return page.Section{
		AgentLink: page.Link{Name: "trusts", Label: "Trusts"},
		Templates: templates,
		Routes: []page.Route{
			page.Get("/agents/{agent}/trusts", h.show),
			page.Post("/agents/{agent}/trusts", h.create, h.show),
			page.Post("/agents/{agent}/trusts/{trust}/remove", h.remove, h.show),
		},
	}
}

func (h pages) show(c *page.Context) error {
	agent, list, err := h.service.List(c.Ctx(), c.Caller, c.Param("agent"))
	if err := c.CheckWorkspace(agent.WorkspaceID, err); err != nil {
		return err
	}
	return c.At("agents", agent.ID, "trusts").Show("trusts", "Trusts of "+agent.Name, struct {
		*page.View
		Agent  identity.Agent
		Trusts []trusts.Trusted
	}{c.View, agent, list})
}

func (h pages) create(c *page.Context) error {
	form, err := page.Read[struct {
		Issuer   string `json:"issuer"`
		Subject  string `json:"subject"`
		Audience string `json:"audience"`
		Claims   string `json:"claims"`
		Scope    string `json:"scope"`
	}](c)
	if err != nil {
		return err
	}
	draft := trusts.Draft{Issuer: form.Issuer, Subject: form.Subject, Audience: form.Audience, Claims: map[string]string{}, Scope: wire.Text(form.Scope)}
	for pair := range strings.FieldsSeq(form.Claims) {
		name, value, ok := strings.Cut(pair, "=")
		if _, repeated := draft.Claims[name]; !ok || repeated {
			return fault.Field("claims", "must be pairs such as ref=refs/heads/main, each name once, separated by spaces")
		}
		draft.Claims[name] = value
	}
	created, err := h.service.Create(c.Ctx(), c.Caller, c.Param("agent"), draft)
	return c.Finish(err, c.LinkIn(created.Credential.WorkspaceID, "agents", created.Credential.AgentID, "trusts"), "The trust is added.")
}

func (h pages) remove(c *page.Context) error {
	agent, err := h.service.Remove(c.Ctx(), c.Caller, c.Param("agent"), c.Param("trust"))
	return c.Finish(err, c.LinkIn(agent.WorkspaceID, "agents", agent.ID, "trusts"), "The trust is removed.")
}

package grants

import (
	"cmp"
	"embed"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/grants"
	"github.com/agenthub-go/agenthub/domain/identity"
)

//go:embed templates
var templates embed.FS

type pages struct{ service *grants.Service }

func (h pages) section() page.Section {
	return page.Section{
		Link:      page.Link{Name: "connections", Label: "Connections", Icon: "M6 2v3M10 2v3M4 5h8v2a4 4 0 0 1-8 0zM8 11v3"},
		AgentLink: page.Link{Name: "connections", Label: "Connections"},
		Templates: templates,
		Routes: []page.Route{
			page.Get("/connections", h.list),
			page.Post("/connections/{grant}/revoke", h.revoke, h.list),
			page.Get("/agents/{agent}/connections", h.list),
			page.Post("/agents/{agent}/connections/{grant}/revoke", h.revoke, h.list),
		},
		RootRoutes: []page.Route{page.Get("/authorize", h.ask), page.Post("/authorize", h.decide, h.ask)},
	}
}

// about returns the agent in the address, or else the caller, and sets the page's address.
func about(c *page.Context) string {
	if agent := c.Param("agent"); agent != "" {
		c.At("agents", agent, "connections")
	} else {
		c.At("connections")
	}
	return cmp.Or(c.Param("agent"), c.Caller.AgentID)
}

func (h pages) list(c *page.Context) error {
	agent, list, err := h.service.List(c.Ctx(), c.Caller, about(c))
	if agent.ID != c.Caller.AgentID { // an operator's own are the same in every workspace
		err = c.CheckWorkspace(agent.WorkspaceID, err)
	}
	if err != nil {
		return err
	}
	return c.Show("connections", "Connections", struct {
		*page.View
		Agent  identity.Agent
		Grants []grants.Listed
	}{c.View, agent, list})
}

func (h pages) revoke(c *page.Context) error {
	err := h.service.Revoke(c.Ctx(), c.Caller, about(c), c.Param("grant"))
	return c.Finish(err, c.Home, "The connection is revoked.")
}

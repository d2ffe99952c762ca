package ratelimits

import (
	"embed"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/ratelimits"
)

//go:embed templates
var templates embed.FS

type pages struct{ service *ratelimits.Service }

func (h pages) section() page.Section {
	return page.Section{
		AgentLink: page.Link{Name: "limits", Label: "Rate limits"},
		Templates: templates,
		Routes:    []page.Route{page.Get("/agents/{agent}/limits", h.show), page.Post("/agents/{agent}/limits", h.save, h.show)},
	}
}

func (h pages) show(c *page.Context) error {
	found, err := h.service.Get(c.Ctx(), c.Caller, c.Param("agent"))
	if err := c.CheckWorkspace(found.Agent.WorkspaceID, err); err != nil {
		return err
	}
	return c.At("agents", found.Agent.ID, "limits").Show("limits", "Rate limits of "+found.Agent.Name, struct {
		*page.View
		ratelimits.Limited
	}{c.View, found})
}

func (h pages) save(c *page.Context) error {
	form, err := page.Read[limitsJSON](c)
	if err != nil {
		return err
	}
	set, err := h.service.Set(c.Ctx(), c.Caller, c.Param("agent"), ratelimits.Change(form))
	return c.Finish(err, c.LinkIn(set.Agent.WorkspaceID, "agents", set.Agent.ID, "limits"), "The limits are saved.")
}

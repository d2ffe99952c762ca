// Package consolelinks offers one-time links that sign in to the console.
package consolelinks

import (
	"embed"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/consolelinks"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

const linkPath = "/link"

//go:embed templates
var templates embed.FS

type handlers struct {
	service   *consolelinks.Service
	publicURL string
}

// Module returns the feature. Its links start with the hub's public URL.
func Module(service *consolelinks.Service, publicURL string) module.Module {
	h := handlers{service, publicURL}
	return module.Module{
		Name:    "console links",
		Routes:  []route.Route{route.Post("/api/v1/console-links", h.create)},
		Console: page.Section{Templates: templates, OpenRoutes: []page.Route{page.Get(linkPath, h.open), page.Post(linkPath, h.redeem, nil)}},
	}
}

func (h handlers) create(c echo.Context, caller identity.Principal) error {
	code, expiresAt, err := h.service.Create(c.Request().Context(), caller)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, struct {
		URL       string `json:"url"`
		ExpiresAt string `json:"expiresAt"`
	}{h.publicURL + page.Root + linkPath + "?code=" + code, stamp.Format(expiresAt)})
}

// open signs in at once from a terminal or the address bar. It asks first if a page led here, or if
// somebody else is signed in, so that nobody is made to work under another's name without noticing.
func (h handlers) open(c *page.Context) error {
	owner, err := h.service.Owner(c.Ctx(), c.Typed("code"), c.Caller.Origin)
	if err != nil {
		return c.ShowSignIn(err)
	}
	site := c.HTTP.Header.Get("Sec-Fetch-Site")
	fromPage := site != "" && site != "none" || c.HTTP.Referer() != ""
	if !fromPage && (c.Refusal != nil || c.Caller.AgentID == owner.ID) {
		return h.redeem(c)
	}
	return c.Show("console-link", "Sign in", struct {
		*page.View
		Owner identity.Agent
	}{c.View, owner})
}

func (h handlers) redeem(c *page.Context) error {
	session, err := h.service.Redeem(c.Ctx(), c.Typed("code"), c.Caller.Origin)
	if err != nil {
		return c.ShowSignIn(err)
	}
	return c.Enter(session, "")
}

package grants

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/grants"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

type routes struct{ service *grants.Service }

func (h routes) all() []route.Route {
	return []route.Route{route.Get("/api/v1/agents/:id/grants", h.list), route.Delete("/api/v1/agents/:id/grants/:grantId", h.revoke)}
}

type grantJSON struct {
	ID           string `json:"id"`
	AgentID      string `json:"agentId"`
	GrantedBy    string `json:"grantedBy"`
	ClientID     string `json:"clientId"`
	ClientName   string `json:"clientName"`
	RedirectHost string `json:"redirectHost"`
	Scope        string `json:"scope"`
	CreatedAt    string `json:"createdAt"`
	RefreshedAt  string `json:"refreshedAt"`
	ExpiresAt    string `json:"expiresAt"`
}

func newGrantJSON(g grants.Listed) grantJSON {
	return grantJSON{
		ID: g.ID, AgentID: g.AgentID, GrantedBy: g.PersonID, ClientID: g.ClientID, ClientName: g.ClientName, RedirectHost: g.RedirectHost,
		Scope: g.Scopes.String(), CreatedAt: stamp.Format(g.CreatedAt), RefreshedAt: stamp.Format(g.RefreshedAt), ExpiresAt: stamp.Format(g.ExpiresAt),
	}
}

func (h routes) list(c echo.Context, caller identity.Principal) error {
	_, list, err := h.service.List(c.Request().Context(), caller, route.Param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct {
		Grants []grantJSON `json:"grants"`
	}{wire.List(list, newGrantJSON)})
}

func (h routes) revoke(c echo.Context, caller identity.Principal) error {
	if err := h.service.Revoke(c.Request().Context(), caller, route.Param(c, "id"), route.Param(c, "grantId")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

package trusts

import (
	"encoding/json"
	"maps"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/trusts"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

type routes struct{ service *trusts.Service }

func (h routes) all() []route.Route {
	return []route.Route{
		route.Post("/api/v1/agents/:id/trusts", h.create),
		route.Get("/api/v1/agents/:id/trusts", h.list),
		route.Delete("/api/v1/agents/:id/trusts/:trustId", h.remove),
	}
}

type trustJSON struct {
	ID         string            `json:"id"`
	AgentID    string            `json:"agentId"`
	Issuer     string            `json:"issuer"`
	Subject    string            `json:"subject"`
	Audience   string            `json:"audience"`
	Claims     map[string]string `json:"claims"`
	Scope      *string           `json:"scope"`
	CreatedBy  *string           `json:"createdBy"`
	CreatedAt  string            `json:"createdAt"`
	LastUsedAt *string           `json:"lastUsedAt"`
}

func newTrustJSON(t trusts.Trusted) trustJSON {
	c, claims := t.Credential, map[string]string{}
	maps.Copy(claims, t.Claims)
	return trustJSON{
		ID: c.ID, AgentID: c.AgentID, Issuer: t.Issuer, Subject: t.Subject, Audience: t.Audience, Claims: claims, Scope: wire.Text(t.Scopes.String()),
		CreatedBy: wire.Text(c.CreatedBy), CreatedAt: stamp.Format(c.CreatedAt), LastUsedAt: wire.Time(c.LastUsedAt),
	}
}

func (h routes) create(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		Issuer   string            `json:"issuer"`
		Subject  string            `json:"subject"`
		Audience string            `json:"audience"`
		Claims   map[string]string `json:"claims"`
		Scope    *string           `json:"scope"`
		// Ignoring Scopes would give a wide trust to somebody who asked for a narrow one.
		Scopes json.RawMessage `json:"scopes"`
	}](c)
	if err != nil {
		return err
	}
	if body.Scopes != nil {
		return fault.Field("scopes", "must be spelled scope")
	}
	created, err := h.service.Create(c.Request().Context(), caller, route.Param(c, "id"),
		trusts.Draft{Issuer: body.Issuer, Subject: body.Subject, Audience: body.Audience, Claims: body.Claims, Scope: body.Scope})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, newTrustJSON(created))
}

func (h routes) list(c echo.Context, caller identity.Principal) error {
	_, list, err := h.service.List(c.Request().Context(), caller, route.Param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct {
		Data []trustJSON `json:"data"`
	}{wire.List(list, newTrustJSON)})
}

func (h routes) remove(c echo.Context, caller identity.Principal) error {
	if _, err := h.service.Remove(c.Request().Context(), caller, route.Param(c, "id"), route.Param(c, "trustId")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

package ratelimits

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/ratelimits"
	"github.com/agenthub-go/agenthub/domain/identity"
)

type routes struct{ service *ratelimits.Service }

func (h routes) all() []route.Route {
	return []route.Route{route.Get("/api/v1/agents/:id/limits", h.get), route.Put("/api/v1/agents/:id/limits", h.set)}
}

// limitsJSON is what REST and the console's form both take, and what REST answers.
type limitsJSON struct {
	Unlimited             bool `json:"unlimited"`
	RequestsPerMinute     *int `json:"requestsPerMinute"`
	SocketEventsPerSecond *int `json:"socketEventsPerSecond"`
	MaxSockets            *int `json:"maxSockets"`
}

func newLimitsJSON(limits identity.RateLimits) limitsJSON {
	own := func(limit int) *int {
		if limit == 0 {
			return nil
		}
		return &limit
	}
	return limitsJSON{limits.Unlimited, own(limits.RequestsPerMinute), own(limits.SocketEventsPerSecond), own(limits.MaxSockets)}
}

func (h routes) get(c echo.Context, caller identity.Principal) error {
	found, err := h.service.Get(c.Request().Context(), caller, route.Param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newLimitsJSON(found.Limits))
}

func (h routes) set(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[limitsJSON](c)
	if err != nil {
		return err
	}
	set, err := h.service.Set(c.Request().Context(), caller, route.Param(c, "id"), ratelimits.Change(body))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newLimitsJSON(set.Limits))
}

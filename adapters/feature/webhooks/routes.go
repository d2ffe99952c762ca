package webhooks

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/webhooks"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/webhook"
)

const publicWorkspace = "/api/v1/public/workspaces/:id"

type routes struct{ service *webhooks.Service }

func (h routes) all() []route.Route {
	return []route.Route{
		route.Post(publicWorkspace+"/webhooks", h.createWebhook).InPublicAPI(),
		route.Get(publicWorkspace+"/webhooks", h.listWebhooks).InPublicAPI(),
		route.Delete(publicWorkspace+"/webhooks/:whId", h.deleteWebhook).InPublicAPI(),
		route.Get(publicWorkspace+"/webhooks/:whId/deliveries", h.listDeliveries).InPublicAPI(),
		route.Post(publicWorkspace+"/webhooks/:whId/deliveries/:deliveryId/replay", h.replayDelivery).InPublicAPI(),
		route.Post(publicWorkspace+"/deliveries/:deliveryId/replay", h.replayDelivery).InPublicAPI(),
	}
}

func (h routes) createWebhook(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		URL         string   `json:"url"`
		EventTypes  []string `json:"eventTypes"`
		Description string   `json:"description"`
	}](c)
	if err != nil {
		return err
	}
	created, err := h.service.Create(c.Request().Context(), caller, route.Param(c, "id"), webhook.Subscription(body))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, struct {
		webhookJSON
		Secret string `json:"secret"`
	}{newWebhookJSON(created.Webhook), created.Secret})
}

func (h routes) listWebhooks(c echo.Context, caller identity.Principal) error {
	list, err := h.service.List(c.Request().Context(), caller, route.Param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.List(list, newWebhookJSON))
}

func (h routes) deleteWebhook(c echo.Context, caller identity.Principal) error {
	if err := h.service.Delete(c.Request().Context(), caller, route.Param(c, "id"), route.Param(c, "whId")); err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct {
		OK bool `json:"ok"`
	}{true})
}

func (h routes) listDeliveries(c echo.Context, caller identity.Principal) error {
	query, err := route.Query[struct {
		Status webhook.Status `json:"status"`
		Limit  *int           `json:"limit" validate:"omitnil,min=1,max=100"`
	}](c)
	if err != nil {
		return err
	}
	list, err := h.service.Deliveries(c.Request().Context(), caller, route.Param(c, "id"), route.Param(c, "whId"),
		webhooks.DeliveryQuery{Status: query.Status, Limit: wire.Value(query.Limit)})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.List(list, newDeliveryJSON))
}

func (h routes) replayDelivery(c echo.Context, caller identity.Principal) error {
	replayed, err := h.service.Replay(c.Request().Context(), caller, route.Param(c, "id"), route.Param(c, "whId"), route.Param(c, "deliveryId"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newDeliveryJSON(replayed))
}

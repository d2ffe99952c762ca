package rest

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/webhooks"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/webhook"
)

func (s *Server) webhookRoutes() {
	s.echo.POST(publicWorkspace+"/webhooks", s.outsider(s.createWebhook))
	s.echo.GET(publicWorkspace+"/webhooks", s.outsider(s.listWebhooks))
	s.echo.DELETE(publicWorkspace+"/webhooks/:whId", s.outsider(s.deleteWebhook))
	s.echo.GET(publicWorkspace+"/webhooks/:whId/deliveries", s.outsider(s.listDeliveries))
	s.echo.POST(publicWorkspace+"/webhooks/:whId/deliveries/:deliveryId/replay", s.outsider(s.replayDelivery))
	s.echo.POST(publicWorkspace+"/deliveries/:deliveryId/replay", s.outsider(s.replayDelivery))
}

func (s *Server) createWebhook(c echo.Context, caller identity.Principal) error {
	body, err := readBody[struct {
		URL         string   `json:"url"`
		EventTypes  []string `json:"eventTypes"`
		Description string   `json:"description"`
	}](c)
	if err != nil {
		return err
	}
	created, err := s.use.Webhooks.Create(c.Request().Context(), caller, param(c, "id"), webhook.Subscription(body))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, struct {
		webhookJSON
		Secret string `json:"secret"`
	}{newWebhookJSON(created.Webhook), created.Secret})
}

func (s *Server) listWebhooks(c echo.Context, caller identity.Principal) error {
	list, err := s.use.Webhooks.List(c.Request().Context(), caller, param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.List(list, newWebhookJSON))
}

func (s *Server) deleteWebhook(c echo.Context, caller identity.Principal) error {
	if err := s.use.Webhooks.Delete(c.Request().Context(), caller, param(c, "id"), param(c, "whId")); err != nil {
		return err
	}
	return c.JSON(http.StatusOK, map[string]bool{"ok": true})
}

func (s *Server) listDeliveries(c echo.Context, caller identity.Principal) error {
	query, err := readQuery[struct {
		Status webhook.Status `json:"status"`
		Limit  *int           `json:"limit" validate:"omitnil,min=1,max=100"`
	}](c)
	if err != nil {
		return err
	}
	list, err := s.use.Webhooks.Deliveries(c.Request().Context(), caller, param(c, "id"), param(c, "whId"),
		webhooks.DeliveryQuery{Status: query.Status, Limit: wire.Value(query.Limit)})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.List(list, newDeliveryJSON))
}

func (s *Server) replayDelivery(c echo.Context, caller identity.Principal) error {
	replayed, err := s.use.Webhooks.Replay(c.Request().Context(), caller, param(c, "id"), param(c, "whId"), param(c, "deliveryId"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newDeliveryJSON(replayed))
}

type webhookJSON struct {
	ID          string       `json:"id"`
	WorkspaceID string       `json:"workspaceId"`
	URL         string       `json:"url"`
	EventTypes  []event.Type `json:"eventTypes"`
	Description *string      `json:"description"`
	Enabled     bool         `json:"enabled"`
	CreatedAt   string       `json:"createdAt"`
}

func newWebhookJSON(w webhook.Webhook) webhookJSON {
	return webhookJSON{
		ID: w.ID, WorkspaceID: w.WorkspaceID, URL: w.URL, EventTypes: append([]event.Type{}, w.EventTypes...),
		Description: wire.Text(w.Description), Enabled: w.Enabled, CreatedAt: stamp.Format(w.CreatedAt),
	}
}

type deliveryJSON struct {
	ID            string         `json:"id"`
	WebhookID     string         `json:"webhookId"`
	EventID       string         `json:"eventId"`
	EventType     event.Type     `json:"eventType"`
	Status        webhook.Status `json:"status"`
	Attempts      []attemptJSON  `json:"attempts"`
	NextAttemptAt *string        `json:"nextAttemptAt"`
	CreatedAt     string         `json:"createdAt"`
}

func newDeliveryJSON(d webhook.Delivery) deliveryJSON {
	return deliveryJSON{
		ID: d.ID, WebhookID: d.WebhookID, EventID: d.EventID, EventType: d.EventType, Status: d.Status,
		Attempts: wire.List(d.Attempts, newAttemptJSON), NextAttemptAt: wire.Time(d.NextAttemptAt), CreatedAt: stamp.Format(d.CreatedAt),
	}
}

type attemptJSON struct {
	At         string  `json:"at"`
	StatusCode *int    `json:"statusCode"`
	Error      *string `json:"error"`
	DurationMs int64   `json:"durationMs"`
}

func newAttemptJSON(a webhook.Attempt) attemptJSON {
	attempt := attemptJSON{At: stamp.Format(a.At), Error: wire.Text(a.Error), DurationMs: a.Took.Milliseconds()}
	if a.StatusCode != 0 {
		attempt.StatusCode = &a.StatusCode
	}
	return attempt
}

package access

import (
	"net/http"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const publicWorkspaces = "/api/v1/public/workspaces/"

var publicRows = rows{
	"POST /api/v1/public/command": func(_ testing.TB, w *World) hubtest.Request {
		return send("/api/v1/public/command", `{"workspaceId":?,"intent":"Tidy up"}`, w.ID)
	},
	"POST /api/v1/public/chat": func(t testing.TB, w *World) hubtest.Request {
		w.register(t)
		return send("/api/v1/public/chat", `{"workspaceId":?,"message":"Hello"}`, w.ID)
	},
	"POST /api/v1/connectors/{channel}/inbound": func(_ testing.TB, w *World) hubtest.Request {
		return send("/api/v1/connectors/slack/inbound", `{"workspaceId":?,"text":"/command Tidy up"}`, w.ID)
	},
	"GET /api/v1/public/workspaces/{id}/proposals/{proposalId}": func(t testing.TB, w *World) hubtest.Request {
		receipt := w.StaticToken().Post(t, "/api/v1/public/command", `{"workspaceId":?,"intent":"Tidy up"}`, w.ID)
		return at(publicWorkspaces + w.ID + "/proposals/" + hubtest.Read[struct{ ProposalID string }](receipt, http.StatusCreated).ProposalID)
	},
	"GET /api/v1/public/workspaces/{id}/events/stream": onWorkspace(publicWorkspaces, "/events/stream"),

	"GET /api/v1/public/workspaces/{id}/webhooks":  onWorkspace(publicWorkspaces, "/webhooks"),
	"POST /api/v1/public/workspaces/{id}/webhooks": subscription,
	"DELETE /api/v1/public/workspaces/{id}/webhooks/{whId}": func(t testing.TB, w *World) hubtest.Request {
		return at(w.subscribe(t))
	},
	"GET /api/v1/public/workspaces/{id}/webhooks/{whId}/deliveries": func(t testing.TB, w *World) hubtest.Request {
		return at(w.subscribe(t) + "/deliveries")
	},
	"POST /api/v1/public/workspaces/{id}/webhooks/{whId}/deliveries/{deliveryId}/replay": func(t testing.TB, w *World) hubtest.Request {
		webhook := w.subscribe(t)
		return at(webhook + "/deliveries/" + w.deliver(t, webhook) + "/replay")
	},
	"POST /api/v1/public/workspaces/{id}/deliveries/{deliveryId}/replay": func(t testing.TB, w *World) hubtest.Request {
		return at(publicWorkspaces + w.ID + "/deliveries/" + w.deliver(t, w.subscribe(t)) + "/replay")
	},

	"GET /api/v1/agent/kill-switch":                 fixed(at("/api/v1/agent/kill-switch")),
	"POST /api/v1/agent/kill-switch":                fixed(send("/api/v1/agent/kill-switch", `{"enabled":true}`)),
	"GET /api/v1/workspaces/{id}/agent/kill-switch": onWorkspace("/api/v1/workspaces/", "/agent/kill-switch"),
	"POST /api/v1/workspaces/{id}/agent/kill-switch": func(_ testing.TB, w *World) hubtest.Request {
		return send("/api/v1/workspaces/"+w.ID+"/agent/kill-switch", `{"enabled":true}`)
	},
}

func subscription(t testing.TB, w *World) hubtest.Request {
	return send(publicWorkspaces+w.ID+"/webhooks", `{"url":?,"eventTypes":["AGENT_COMMAND_DRAFT_CREATED"]}`, outsideServer(t))
}

// subscribe makes a webhook and returns its path.
func (w *World) subscribe(t testing.TB) string {
	request := subscription(t, w)
	return request.Path + "/" + created[identified](w.Admin.Post(t, request.Path, request.Body)).ID
}

// deliver causes an event and returns the id of its delivery to a webhook.
func (w *World) deliver(t testing.TB, webhook string) string {
	w.StaticToken().Post(t, "/api/v1/public/command", `{"workspaceId":?,"intent":?}`, w.ID, w.Phrase).Is(http.StatusCreated)
	var deliveries []identified
	hubtest.Eventually(t, "the event is delivered", func() bool {
		deliveries = hubtest.Read[[]identified](w.Admin.Get(t, webhook+"/deliveries?status=delivered"), http.StatusOK)
		return len(deliveries) > 0
	})
	return deliveries[0].ID
}

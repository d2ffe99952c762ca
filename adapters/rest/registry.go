package rest

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

func (s *Server) registryRoutes() {
	s.echo.POST("/registry/register", s.bearer(s.register))
	s.echo.POST("/registry/heartbeat", s.bearer(s.heartbeat))
	s.echo.GET("/registry/:id/peers", s.bearer(s.listPeers))
	s.echo.GET("/workspaces/:id/.well-known/agent-card.json", s.bearer(s.agentCard))
	s.echo.POST("/workspaces/:id/a2a", s.bearer(s.relay))
}

func (s *Server) register(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		WorkspaceID string          `json:"workspace_id"`
		ID          string          `json:"id"`
		URL         string          `json:"url"`
		Card        json.RawMessage `json:"agent_card"`
	}](c)
	if err != nil {
		return err
	}
	id := cmp.Or(body.WorkspaceID, body.ID)
	if body.ID != "" && stamp.Canonical(body.ID) != stamp.Canonical(id) {
		return fault.Field("id", "differs from workspace_id; send one of them")
	}
	registered, err := s.use.Workspaces.Register(c.Request().Context(), caller, id, body.URL, body.Card)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct {
		Status      string `json:"status"`
		WorkspaceID string `json:"workspace_id"`
		Token       string `json:"auth_token,omitempty"`
	}{"registered", registered.WorkspaceID, registered.Token})
}

func (s *Server) heartbeat(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		WorkspaceID string `json:"workspace_id"`
	}](c)
	if err != nil {
		return err
	}
	if err := s.use.Workspaces.Heartbeat(c.Request().Context(), caller, body.WorkspaceID); err != nil {
		return err
	}
	return c.JSON(http.StatusOK, statusJSON{Status: "ok"})
}

func (s *Server) listPeers(c echo.Context, caller identity.Principal) error {
	peers, err := s.use.Workspaces.Peers(c.Request().Context(), caller, route.Param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.List(peers, newPeerJSON))
}

func (s *Server) agentCard(c echo.Context, caller identity.Principal) error {
	card, err := s.use.Workspaces.Card(c.Request().Context(), caller, route.Param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSONBlob(http.StatusOK, card)
}

func (s *Server) relay(c echo.Context, caller identity.Principal) error {
	body, err := input.Bytes(c.Request())
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancelCause(c.Request().Context())
	defer cancel(nil)
	// A shutdown waits for a plain call, but ends a stream, which may never end by itself.
	release := func() bool { return false }
	defer func() { release() }()
	reply := func(status int, header map[string]string) io.Writer {
		release = context.AfterFunc(s.draining, func() { cancel(fault.ErrUnavailable.Saying("The hub is shutting down")) })
		for name, value := range header {
			c.Response().Header().Set(name, value)
		}
		c.Response().Header().Set("X-Accel-Buffering", "no")
		c.Response().WriteHeader(status)
		client := flushingWriter{c.Response()}
		_, _ = client.Write(nil) // sends the headers
		return client
	}
	// The agent may take longer than the server's write timeout; flushingWriter sets its own.
	defer flushingWriter{c.Response()}.extendDeadline()
	return s.use.Workspaces.Relay(ctx, caller, route.Param(c, "id"), ports.A2ACall{Header: a2aHeader(c), Body: body}, reply)
}

// a2aHeader looks up a header of the request. A2A lets a client give its own parameters in the query instead.
func a2aHeader(c echo.Context) func(name string) string {
	return func(name string) string {
		values := c.Request().Header.Values(name)
		if len(values) == 0 && strings.HasPrefix(name, "A2A-") {
			for key, given := range c.QueryParams() {
				if strings.EqualFold(key, name) {
					values = append(values, given...)
				}
			}
		}
		return strings.Join(slices.DeleteFunc(slices.Clone(values), func(value string) bool { return strings.ContainsFunc(value, unicode.IsControl) }), ", ")
	}
}

// flushingWriter sends each write at once, and gives up on a client that stops reading.
type flushingWriter struct{ response http.ResponseWriter }

func (w flushingWriter) Write(data []byte) (int, error) {
	w.extendDeadline()
	count, err := w.response.Write(data)
	if err != nil {
		return count, err
	}
	return count, http.NewResponseController(w.response).Flush()
}

func (w flushingWriter) extendDeadline() {
	_ = http.NewResponseController(w.response).SetWriteDeadline(time.Now().Add(30 * time.Second)) // fails only if the client has gone
}

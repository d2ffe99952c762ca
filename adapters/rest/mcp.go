package rest

import (
	"context"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/adapters/internal/oauth"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// ToolServer serves /mcp for a caller that has been let in.
type ToolServer interface {
	// Serve answers a request or returns its refusal, and ends a long poll when waiting ends.
	Serve(waiting context.Context, w http.ResponseWriter, r *http.Request) error
}

func (s *Server) mcpRoutes() {
	s.echo.POST("/mcp", s.serveTools)
	// Some clients probe with a GET, and learn from its 401 how to log in.
	s.echo.RouteNotFound("/mcp", s.serveTools)
}

// serveTools takes only a Bearer token, also in development mode.
func (s *Server) serveTools(c echo.Context) error {
	admission := s.gate.Login(c, func() (identity.Principal, error) {
		return s.use.Authority.AuthenticateForMCP(c.Request().Context(), httpauth.BearerToken(c), httpauth.Origin(c))
	})
	if err := admission.Err(); err != nil {
		oauth.Challenge(c, fault.From(err), oauth.MCPMetadataParameter(c, s.use.Authority, s.settings.PublicURL))
		return err
	}
	if c.Request().Method != http.MethodPost {
		c.Response().Header().Set(echo.HeaderAllow, http.MethodPost)
		return errMethod
	}
	waiting, cancel := route.Waiting(c)
	defer cancel()
	ctx := wire.WithArrival(c.Request().Context(), wire.NewArrival(admission))
	return s.use.Tools.Serve(waiting, c.Response(), c.Request().WithContext(ctx))
}

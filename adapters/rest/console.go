package rest

import (
	"context"
	"net/http"
	"slices"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// ConsoleServer serves the pages under /console.
type ConsoleServer interface {
	// Identify returns whom the request's cookie or sign-in form stands for.
	Identify(r *http.Request, origin identity.Origin) (identity.Principal, error)
	// Serve answers a request, refused or not, and ends a long poll when waiting ends.
	Serve(waiting context.Context, w http.ResponseWriter, r *http.Request)
}

// OpenAPI returns the description of every route, in YAML.
func OpenAPI() []byte { return slices.Clone(openAPI) }

func (s *Server) consoleRoutes() {
	s.echo.GET("/", s.gate.Anyone(func(c echo.Context) error { return c.Redirect(http.StatusSeeOther, "/console") }))
	s.echo.GET("/console", s.serveConsole)
	s.echo.Match([]string{http.MethodGet, http.MethodPost}, "/console/*", s.serveConsole)
}

// serveConsole takes only the console's own sign-in, also in development mode.
func (s *Server) serveConsole(c echo.Context) error {
	admission := s.gate.Login(c, func() (identity.Principal, error) { return s.use.Console.Identify(c.Request(), httpauth.Origin(c)) })
	waiting, cancel := route.Waiting(c)
	defer cancel()
	ctx := wire.WithArrival(c.Request().Context(), wire.NewArrival(admission))
	s.use.Console.Serve(waiting, c.Response(), c.Request().WithContext(ctx))
	return nil
}

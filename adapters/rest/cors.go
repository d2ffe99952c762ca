package rest

import (
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
)

// allowOrigins lets pages of the allowed origins call the API. It answers a preflight before authentication and
// rate limits, since a browser sends no credential with one. Cookies are never allowed, so the console is left out.
func (s *Server) allowOrigins(next echo.HandlerFunc) echo.HandlerFunc {
	cors := middleware.CORSWithConfig(middleware.CORSConfig{
		AllowOriginFunc: func(string) (bool, error) { return true, nil }, // checked below, where the request's Host is known
		AllowMethods:    knownMethods,
		ExposeHeaders: []string{
			echo.HeaderWWWAuthenticate, echo.HeaderRetryAfter, echo.HeaderXRequestID, echo.HeaderContentDisposition,
			"X-RateLimit-Limit", "X-RateLimit-Remaining", "X-RateLimit-Reset", "A2A-Version", "A2A-Extensions",
		},
		MaxAge: 600,
	})(next)
	return func(c echo.Context) error {
		r := c.Request()
		hasOwnRules := isSocketPath(r.URL.Path) || strings.HasPrefix(r.URL.Path, "/console")
		if hasOwnRules || r.Header.Get(echo.HeaderOrigin) == "" || !wire.AllowsOrigin(r, s.settings.AllowedOrigins) {
			return next(c)
		}
		if r.Method == http.MethodOptions {
			s.gate.Skip(c)
		}
		return cors(c)
	}
}

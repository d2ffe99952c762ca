package rest

import (
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
)

// usePathPrefix suits the server to a public URL with a path, which a proxy strips from each request.
func (s *Server) usePathPrefix() {
	if _, s.prefix = wire.SplitPublicURL(s.settings.PublicURL); s.prefix == "" {
		return
	}
	s.echo.Pre(func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			// The console puts the prefix into its own links and redirects.
			if strings.HasPrefix(c.Request().URL.Path, page.Root) {
				return next(c)
			}
			header := c.Response().Header()
			c.Response().Before(func() {
				if location := header.Get(echo.HeaderLocation); strings.HasPrefix(location, "/") {
					header.Set(echo.HeaderLocation, s.prefix+location)
				}
			})
			return next(c)
		}
	})
}

// withoutConsolePrefix keeps the console working at a node's own address, where no proxy strips the prefix from its links.
func (s *Server) withoutConsolePrefix(r *http.Request) *http.Request {
	if s.prefix == "" || !strings.HasPrefix(r.URL.EscapedPath()+"/", s.prefix+page.Root+"/") {
		return r
	}
	stripped, err := r.URL.Parse(strings.TrimPrefix(r.URL.RequestURI(), s.prefix))
	if err != nil {
		return r
	}
	r = new(*r)
	r.URL = stripped
	return r
}

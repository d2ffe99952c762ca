package rest

import (
	"context"
	"crypto/subtle"
	_ "embed"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

const readinessTimeout = 2 * time.Second

var (
	//go:embed openapi.yaml
	openAPI []byte
	//go:embed asyncapi.yaml
	asyncAPI []byte
)

type statusJSON struct {
	Status string `json:"status"`
}

func (s *Server) serviceRoutes() {
	s.echo.GET("/healthz", s.gate.Anyone(func(c echo.Context) error { return c.JSON(http.StatusOK, statusJSON{"ok"}) }))
	s.echo.GET("/readyz", s.gate.Unlimited(s.ready))
	s.echo.GET("/metrics", s.guardMetrics(echo.WrapHandler(s.use.Metrics.Handler())))
	s.echo.GET("/openapi.yaml", s.gate.Anyone(yamlFile(openAPI)))
	s.echo.GET("/asyncapi.yaml", s.gate.Anyone(yamlFile(asyncAPI)))
}

func (s *Server) ready(c echo.Context) error {
	if s.draining.Err() != nil {
		return fault.ErrUnavailable.Saying("The hub is shutting down")
	}
	ctx, cancel := context.WithTimeout(c.Request().Context(), readinessTimeout)
	defer cancel()
	if err := s.use.Feed.Sync(ctx); err != nil {
		return fault.ErrUnavailable.Because(err)
	}
	if s.use.Space != nil && s.use.Space.Check(ctx) != nil {
		return fault.ErrUnavailable.Saying("The database cannot write: its disk is full or failing")
	}
	return c.JSON(http.StatusOK, statusJSON{"ready"})
}

// guardMetrics spares a scraper that has the token the limit of its address.
func (s *Server) guardMetrics(serve echo.HandlerFunc) echo.HandlerFunc {
	if s.settings.MetricsToken == "" {
		return s.gate.Anyone(serve)
	}
	expected := []byte(identity.HashSecret(s.settings.MetricsToken))
	return func(c echo.Context) error {
		if subtle.ConstantTimeCompare([]byte(identity.HashSecret(httpauth.BearerToken(c))), expected) != 1 {
			return identity.ErrUnauthenticated.Saying("The metrics need AGENTHUB_METRICS_TOKEN as the Bearer token")
		}
		return s.gate.Unlimited(serve)(c)
	}
}

func yamlFile(content []byte) echo.HandlerFunc {
	return func(c echo.Context) error { return c.Blob(http.StatusOK, "application/yaml", content) }
}

package rest

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/domain/identity"
)

func (s *Server) keyRoutes() { s.echo.POST("/api/v1/keys/rotate", s.bearer(s.rotateKey)) }

func (s *Server) rotateKey(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		Immediate bool `json:"immediate"`
	}](c)
	if err != nil {
		return err
	}
	key, err := s.use.Tokens.RotateKey(c.Request().Context(), caller, body.Immediate)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct {
		ID        string             `json:"kid"`
		Algorithm identity.Algorithm `json:"alg"`
	}{key.ID, key.Algorithm})
}

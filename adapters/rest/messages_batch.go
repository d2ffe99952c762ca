package rest

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// batchResultJSON holds the status and the body that a single send would have got.
type batchResultJSON struct {
	Status  int           `json:"status"`
	Message *wire.Message `json:"message,omitempty"`
	Error   *wire.Error   `json:"error,omitempty"`
}

func (s *Server) sendBatch(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		Messages []wire.Draft `json:"messages"`
	}](c)
	if err != nil {
		return err
	}
	outcomes, err := s.use.Rooms.SendBatch(c.Request().Context(), caller, route.Param(c, "id"), wire.List(body.Messages, wire.Draft.Draft))
	if err != nil {
		return err
	}
	s.use.Limiter.ChargeMore(caller, len(outcomes)-1)
	return c.JSON(http.StatusOK, struct {
		Results []batchResultJSON `json:"results"`
	}{wire.List(outcomes, s.batchResult)})
}

func (s *Server) batchResult(outcome rooms.Outcome) batchResultJSON {
	if outcome.Err != nil {
		failure := wire.Failure(s.use.Logger, outcome.Err)
		return batchResultJSON{Status: wire.Status(failure.Kind), Error: new(wire.NewError(failure))}
	}
	return batchResultJSON{Status: sentStatus(outcome.Sent), Message: new(wire.NewMessage(outcome.Message))}
}

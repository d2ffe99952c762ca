package rest

import (
	"context"
	"encoding/json"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/public"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/proposal"
)

func (s *Server) publicRoutes() {
	s.echo.POST("/api/v1/public/command", s.publicAPI(s.command))
	s.echo.POST("/api/v1/public/chat", s.publicAPI(s.chat))
	s.echo.POST("/api/v1/connectors/:channel/inbound", s.publicAPI(s.inbound))
	s.echo.GET(eventsPath, s.publicAPI(s.readEvents))
}

type callJSON struct {
	wire.InWorkspace
	Context   json.RawMessage `json:"context"`
	SessionID string          `json:"sessionId"`
}

func (j callJSON) call(text string) public.Call {
	return public.Call{WorkspaceID: j.WorkspaceID, Text: text, Context: j.Context, SessionID: j.SessionID}
}

func (s *Server) command(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		callJSON
		Intent string `json:"intent"`
	}](c)
	if err != nil {
		return err
	}
	outcome, err := s.use.Public.Command(c.Request().Context(), caller, body.call(body.Intent))
	return answerCall(c, outcome, err)
}

func (s *Server) chat(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		callJSON
		Message string `json:"message"`
	}](c)
	if err != nil {
		return err
	}
	ctx, cancel := s.untilAnswered(c)
	defer cancel()
	outcome, err := s.use.Public.Chat(ctx, caller, body.call(body.Message))
	return answerCall(c, outcome, err)
}

func (s *Server) inbound(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		wire.InWorkspace
		Text string `json:"text"`
		From string `json:"from"`
	}](c)
	if err != nil {
		return err
	}
	ctx, cancel := s.untilAnswered(c)
	defer cancel()
	outcome, err := s.use.Public.Inbound(ctx, caller, public.Inbound{
		WorkspaceID: body.WorkspaceID, Channel: route.Param(c, "channel"), Text: body.Text, From: body.From,
	})
	return answerCall(c, outcome, err)
}

// untilAnswered is route.Waiting, and moves the write deadline, since the chat timeout may be set above the server's.
func (s *Server) untilAnswered(c echo.Context) (context.Context, context.CancelFunc) {
	deadline := time.Now().Add(s.use.Public.ChatTimeout() + time.Minute)
	_ = http.NewResponseController(c.Response().Writer).SetWriteDeadline(deadline) // fails only if the client has gone
	return route.Waiting(c)
}

func answerCall(c echo.Context, outcome public.Outcome, err error) error {
	if err != nil {
		return err
	}
	body, status := struct {
		WorkspaceID    string          `json:"workspaceId"`
		CorrelationID  string          `json:"correlationId"`
		Answer         *string         `json:"answer,omitempty"`
		ProposalID     string          `json:"proposalId,omitempty"`
		ProposalStatus proposal.Status `json:"proposalStatus,omitempty"`
	}{WorkspaceID: outcome.WorkspaceID, CorrelationID: outcome.CorrelationID}, http.StatusOK
	if draft := outcome.Proposal; draft != nil {
		body.ProposalID, body.ProposalStatus, status = draft.ID, draft.Status, http.StatusCreated
	} else {
		body.Answer = &outcome.Answer
	}
	return c.JSON(status, body)
}

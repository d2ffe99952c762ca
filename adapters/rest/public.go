package rest

import (
	"context"
	"encoding/json"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/application/public"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/proposal"
)

const publicWorkspace = "/api/v1/public/workspaces/:id"

func (s *Server) publicRoutes() {
	s.echo.POST("/api/v1/public/command", s.outsider(s.command))
	s.echo.POST("/api/v1/public/chat", s.outsider(s.chat))
	s.echo.POST("/api/v1/connectors/:channel/inbound", s.outsider(s.inbound))
	s.echo.GET(publicWorkspace+"/proposals/:proposalId", s.outsider(s.followProposal))
	s.echo.GET(publicWorkspace+"/events/stream", s.outsider(s.readEvents))
}

// outsider is bearer for the public API, which has error codes of its own and no development mode.
func (s *Server) outsider(handle handler) echo.HandlerFunc {
	return func(c echo.Context) error {
		caller, failure := s.authenticate(c)
		err := s.admit(c, caller, failure)
		switch {
		case !fault.Is(err, fault.RateLimited):
			err = s.use.PublicGate.Recognize(caller, bearerToken(c) != "", failure)
		case failure == nil && caller.IsOutsider():
			err = identity.ErrPublicRateLimited.Saying("Rate limit exceeded (%s requests per minute)", c.Response().Header().Get("X-RateLimit-Limit"))
		}
		if err == nil {
			err = handle(c, caller)
		}
		if err != nil {
			s.use.Metrics.PublicCallRefused(err, caller)
		}
		return err
	}
}

type callJSON struct {
	inWorkspace
	Context   json.RawMessage `json:"context"`
	SessionID string          `json:"sessionId"`
}

func (j callJSON) call(text string) public.Call {
	return public.Call{WorkspaceID: j.WorkspaceID, Text: text, Context: j.Context, SessionID: j.SessionID}
}

func (s *Server) command(c echo.Context, caller identity.Principal) error {
	body, err := readBody[struct {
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
	body, err := readBody[struct {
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
	body, err := readBody[struct {
		inWorkspace
		Text string `json:"text"`
		From string `json:"from"`
	}](c)
	if err != nil {
		return err
	}
	ctx, cancel := s.untilAnswered(c)
	defer cancel()
	outcome, err := s.use.Public.Inbound(ctx, caller, public.Inbound{
		WorkspaceID: body.WorkspaceID, Channel: param(c, "channel"), Text: body.Text, From: body.From,
	})
	return answerCall(c, outcome, err)
}

// untilAnswered is untilDrained, and moves the write deadline, since the chat timeout may be set above the server's.
func (s *Server) untilAnswered(c echo.Context) (context.Context, context.CancelFunc) {
	deadline := time.Now().Add(s.use.Public.ChatTimeout() + time.Minute)
	_ = http.NewResponseController(c.Response().Writer).SetWriteDeadline(deadline) // fails only if the client has gone
	return s.untilDrained(c)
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

func (s *Server) followProposal(c echo.Context, caller identity.Principal) error {
	query, err := readQuery[waiting](c)
	if err != nil {
		return err
	}
	ctx, cancel := s.untilDrained(c)
	defer cancel()
	p, err := s.use.Proposals.Follow(ctx, caller, param(c, "id"), param(c, "proposalId"), query.Wait.Duration)
	return answerProposal(c, p, err)
}

package rest

import (
	"encoding/json"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/proposal"
)

func (s *Server) proposalRoutes() {
	s.echo.POST("/api/v1/proposals", s.bearer(s.propose))
	s.echo.GET("/api/v1/proposals", s.bearer(s.listProposals))
	s.echo.GET("/api/v1/proposals/:id", s.bearer(s.getProposal))
	s.echo.POST("/api/v1/proposals/:id/validate", s.bearer(s.validateProposal))
	s.echo.POST("/api/v1/proposals/:id/approve", s.bearer(s.approveProposal))
	s.echo.POST("/api/v1/proposals/:id/reject", s.bearer(s.rejectProposal))
	s.echo.POST("/api/v1/proposals/:id/apply", s.bearer(s.applyProposal))
}

type waiting struct {
	Wait input.Seconds `json:"wait"`
}

func (s *Server) propose(c echo.Context, caller identity.Principal) error {
	body, err := readBody[struct {
		inWorkspace
		Intent  string            `json:"intent"`
		Context json.RawMessage   `json:"context"`
		Actions []json.RawMessage `json:"actions"`
	}](c)
	if err != nil {
		return err
	}
	content := proposal.Content{Intent: body.Intent, Context: body.Context, Actions: body.Actions}
	p, err := s.use.Proposals.Propose(c.Request().Context(), caller, body.WorkspaceID, content)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, wire.NewProposal(p))
}

func (s *Server) listProposals(c echo.Context, caller identity.Principal) error {
	const defaultLimit = 50
	query, err := readQuery[struct {
		inWorkspace
		paging
		Status []string `json:"status"`
	}](c)
	if err != nil {
		return err
	}
	statuses := wire.List(commaSeparated(query.Status), func(name string) proposal.Status { return proposal.Status(strings.ToUpper(name)) })
	page := query.window(defaultLimit)
	list, total, err := s.use.Proposals.List(c.Request().Context(), caller, query.WorkspaceID, statuses, page)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newPageJSON(wire.List(list, wire.NewProposal), total, page))
}

func (s *Server) getProposal(c echo.Context, caller identity.Principal) error {
	query, err := readQuery[waiting](c)
	if err != nil {
		return err
	}
	ctx, cancel := s.untilDrained(c)
	defer cancel()
	p, err := s.use.Proposals.Get(ctx, caller, param(c, "id"), query.Wait.Duration)
	return answerProposal(c, p, err)
}

func (s *Server) validateProposal(c echo.Context, caller identity.Principal) error {
	body, err := readBody[struct {
		Actions []json.RawMessage `json:"actions"`
	}](c)
	if err != nil {
		return err
	}
	p, err := s.use.Proposals.Validate(c.Request().Context(), caller, param(c, "id"), body.Actions)
	return answerProposal(c, p, err)
}

func (s *Server) approveProposal(c echo.Context, caller identity.Principal) error {
	body, err := readBody[struct {
		Digest string `json:"digest"`
	}](c)
	if err != nil {
		return err
	}
	p, err := s.use.Proposals.Approve(c.Request().Context(), caller, param(c, "id"), body.Digest)
	return answerProposal(c, p, err)
}

func (s *Server) rejectProposal(c echo.Context, caller identity.Principal) error {
	body, err := readBody[struct {
		Reason string `json:"reason"`
	}](c)
	if err != nil {
		return err
	}
	p, err := s.use.Proposals.Reject(c.Request().Context(), caller, param(c, "id"), body.Reason)
	return answerProposal(c, p, err)
}

func (s *Server) applyProposal(c echo.Context, caller identity.Principal) error {
	p, err := s.use.Proposals.Apply(c.Request().Context(), caller, param(c, "id"))
	return answerProposal(c, p, err)
}

func answerProposal(c echo.Context, p proposal.Proposal, err error) error {
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.NewProposal(p))
}

// commaSeparated reads a filter that may be repeated, or list its values with commas.
func commaSeparated(values []string) []string {
	return strings.Fields(strings.ReplaceAll(strings.Join(values, ","), ",", " "))
}

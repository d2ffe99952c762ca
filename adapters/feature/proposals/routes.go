package proposals

import (
	"encoding/json"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/proposals"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/proposal"
)

type routes struct{ service *proposals.Service }

func (h routes) all() []route.Route {
	return []route.Route{
		route.Post("/api/v1/proposals", h.propose),
		route.Get("/api/v1/proposals", h.listProposals),
		route.Get("/api/v1/proposals/:id", h.getProposal),
		route.Post("/api/v1/proposals/:id/validate", h.validateProposal),
		route.Post("/api/v1/proposals/:id/approve", h.approveProposal),
		route.Post("/api/v1/proposals/:id/reject", h.rejectProposal),
		route.Post("/api/v1/proposals/:id/apply", h.applyProposal),
		route.Get("/api/v1/public/workspaces/:id/proposals/:proposalId", h.followProposal).InPublicAPI(),
	}
}

func (h routes) propose(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		wire.InWorkspace
		Intent  string            `json:"intent"`
		Context json.RawMessage   `json:"context"`
		Actions []json.RawMessage `json:"actions"`
	}](c)
	if err != nil {
		return err
	}
	content := proposal.Content{Intent: body.Intent, Context: body.Context, Actions: body.Actions}
	p, err := h.service.Propose(c.Request().Context(), caller, body.WorkspaceID, content)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, newProposalJSON(p))
}

func (h routes) listProposals(c echo.Context, caller identity.Principal) error {
	const defaultLimit = 50
	query, err := route.Query[struct {
		wire.InWorkspace
		wire.Paging
		Status []string `json:"status"`
	}](c)
	if err != nil {
		return err
	}
	statuses := wire.List(wire.CommaSeparated(query.Status), func(name string) proposal.Status { return proposal.Status(strings.ToUpper(name)) })
	listing, err := h.service.ListBounded(c.Request().Context(), caller, query.WorkspaceID, statuses, query.Window(defaultLimit))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.NewPaged(wire.List(listing.Proposals, newProposalJSON), listing.Total, listing.Page))
}

func (h routes) getProposal(c echo.Context, caller identity.Principal) error {
	query, err := route.Query[wire.LongPoll](c)
	if err != nil {
		return err
	}
	ctx, cancel := route.Waiting(c)
	defer cancel()
	p, err := h.service.Get(ctx, caller, route.Param(c, "id"), query.Wait.Duration)
	return answerProposal(c, p, err)
}

func (h routes) validateProposal(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		Actions []json.RawMessage `json:"actions"`
	}](c)
	if err != nil {
		return err
	}
	p, err := h.service.Validate(c.Request().Context(), caller, route.Param(c, "id"), body.Actions)
	return answerProposal(c, p, err)
}

func (h routes) approveProposal(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		Digest string `json:"digest"`
	}](c)
	if err != nil {
		return err
	}
	p, err := h.service.Approve(c.Request().Context(), caller, route.Param(c, "id"), body.Digest)
	return answerProposal(c, p, err)
}

func (h routes) rejectProposal(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		Reason string `json:"reason"`
	}](c)
	if err != nil {
		return err
	}
	p, err := h.service.Reject(c.Request().Context(), caller, route.Param(c, "id"), body.Reason)
	return answerProposal(c, p, err)
}

func (h routes) applyProposal(c echo.Context, caller identity.Principal) error {
	p, err := h.service.Apply(c.Request().Context(), caller, route.Param(c, "id"))
	return answerProposal(c, p, err)
}

func answerProposal(c echo.Context, p proposal.Proposal, err error) error {
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newProposalJSON(p))
}

func (h routes) followProposal(c echo.Context, caller identity.Principal) error {
	query, err := route.Query[wire.LongPoll](c)
	if err != nil {
		return err
	}
	ctx, cancel := route.Waiting(c)
	defer cancel()
	p, err := h.service.Follow(ctx, caller, route.Param(c, "id"), route.Param(c, "proposalId"), query.Wait.Duration)
	return answerProposal(c, p, err)
}

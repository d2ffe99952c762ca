package client

import (
	"context"
	"encoding/json"
	"time"
)

// Proposal is something that an agent wants an admin to approve.
type Proposal struct {
	ID          string `json:"proposalId"`
	WorkspaceID string `json:"workspaceId"`
	// Status is DRAFT, VALIDATED, APPROVED, APPLIED, REJECTED or EXPIRED.
	Status  string            `json:"status"`
	Intent  string            `json:"intent"`
	Context json.RawMessage   `json:"context"`
	Actions []json.RawMessage `json:"actions"`
	// Digest covers Intent, Context and Actions.
	Digest        string `json:"digest"`
	CorrelationID string `json:"correlationId,omitempty"`
	SessionID     string `json:"sessionId,omitempty"`
	ProposedBy    string `json:"proposedBy"`
	PlannedBy     string `json:"plannedBy,omitempty"`
	DecidedBy     string `json:"decidedBy,omitempty"`
	AppliedBy     string `json:"appliedBy,omitempty"`
	// Reason is why it was rejected.
	Reason    string `json:"reason,omitempty"`
	CreatedAt Time   `json:"createdAt"`
	UpdatedAt Time   `json:"updatedAt"`
	ExpiresAt Time   `json:"expiresAt"`
	DecidedAt Time   `json:"decidedAt"`
	AppliedAt Time   `json:"appliedAt"`
}

// NewProposal needs Intent. With Actions, each a JSON object, it starts as VALIDATED.
type NewProposal struct {
	WorkspaceID string            `json:"workspaceId,omitempty"`
	Intent      string            `json:"intent"`
	Context     json.RawMessage   `json:"context,omitempty"`
	Actions     []json.RawMessage `json:"actions,omitzero"`
}

// ProposalQuery filters proposals by the fields that are set.
type ProposalQuery struct {
	Paging
	WorkspaceID string
	Status      string
}

// Propose asks for approval.
func (c *Client) Propose(ctx context.Context, proposal NewProposal) (Proposal, error) {
	return fetch[Proposal](ctx, c, post(proposal, "/api/v1/proposals"))
}

// Proposals lists proposals, newest first.
func (c *Client) Proposals(ctx context.Context, q ProposalQuery) (Page[Proposal], error) {
	filters := query{"workspaceId": q.WorkspaceID, "status": q.Status}
	return fetch[Page[Proposal]](ctx, c, get("/api/v1/proposals").with(q.addTo(filters)))
}

// Proposal returns a proposal, waiting up to wait (at most a minute) for its decision.
func (c *Client) Proposal(ctx context.Context, id string, wait time.Duration) (Proposal, error) {
	r := get("/api/v1/proposals/{}", id)
	r.wait = wait
	return fetch[Proposal](ctx, c, r)
}

// ValidateProposal attaches a plan to a DRAFT.
func (c *Client) ValidateProposal(ctx context.Context, id string, actions []json.RawMessage) (Proposal, error) {
	return fetch[Proposal](ctx, c, post(map[string][]json.RawMessage{"actions": actions}, "/api/v1/proposals/{}/validate", id))
}

// ApproveProposal approves a proposal as it was read: a digest that no longer
// fits fails with [CodeProposalStale].
func (c *Client) ApproveProposal(ctx context.Context, id, digest string) (Proposal, error) {
	return fetch[Proposal](ctx, c, post(map[string]string{"digest": digest}, "/api/v1/proposals/{}/approve", id))
}

// RejectProposal rejects a proposal. The reason may be empty.
func (c *Client) RejectProposal(ctx context.Context, id, reason string) (Proposal, error) {
	rejection := struct {
		Reason string `json:"reason,omitempty"`
	}{reason}
	return fetch[Proposal](ctx, c, post(rejection, "/api/v1/proposals/{}/reject", id))
}

// ApplyProposal claims an APPROVED proposal. Only one claim ever succeeds, and
// carrying it out is up to the caller.
func (c *Client) ApplyProposal(ctx context.Context, id string) (Proposal, error) {
	return fetch[Proposal](ctx, c, post(nil, "/api/v1/proposals/{}/apply", id))
}

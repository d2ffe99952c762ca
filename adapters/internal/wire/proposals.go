package wire

import (
	"encoding/json"

	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Proposal is a proposal as it goes out.
type Proposal struct {
	ProposalID    string            `json:"proposalId"`
	WorkspaceID   string            `json:"workspaceId"`
	Status        proposal.Status   `json:"status"`
	Intent        string            `json:"intent"`
	Context       json.RawMessage   `json:"context"`
	Actions       []json.RawMessage `json:"actions"`
	Digest        string            `json:"digest"`
	CorrelationID *string           `json:"correlationId"`
	SessionID     *string           `json:"sessionId"`
	ProposedBy    string            `json:"proposedBy"`
	PlannedBy     *string           `json:"plannedBy"`
	DecidedBy     *string           `json:"decidedBy"`
	AppliedBy     *string           `json:"appliedBy"`
	Reason        *string           `json:"reason"`
	CreatedAt     string            `json:"createdAt"`
	UpdatedAt     string            `json:"updatedAt"`
	ExpiresAt     string            `json:"expiresAt"`
	DecidedAt     *string           `json:"decidedAt"`
	AppliedAt     *string           `json:"appliedAt"`
}

// NewProposal converts a proposal.
func NewProposal(p proposal.Proposal) Proposal {
	return Proposal{
		ProposalID: p.ID, WorkspaceID: p.WorkspaceID, Status: p.Status,
		Intent: p.Intent, Context: p.Context, Actions: append([]json.RawMessage{}, p.Actions...), Digest: p.Digest(),
		CorrelationID: Text(p.CorrelationID), SessionID: Text(p.SessionID),
		ProposedBy: p.ProposedBy, PlannedBy: Text(p.PlannedBy), DecidedBy: Text(p.DecidedBy), AppliedBy: Text(p.AppliedBy),
		Reason: Text(p.Reason), CreatedAt: stamp.Format(p.CreatedAt), UpdatedAt: stamp.Format(p.UpdatedAt),
		ExpiresAt: stamp.Format(p.ExpiresAt), DecidedAt: Time(p.DecidedAt), AppliedAt: Time(p.AppliedAt),
	}
}

package proposals

import (
	"encoding/json"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// proposalJSON is a proposal as it goes out.
type proposalJSON struct {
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

func newProposalJSON(p proposal.Proposal) proposalJSON {
	return proposalJSON{
		ProposalID: p.ID, WorkspaceID: p.WorkspaceID, Status: p.Status,
		Intent: p.Intent, Context: p.Context, Actions: append([]json.RawMessage{}, p.Actions...), Digest: p.Digest(),
		CorrelationID: wire.Text(p.CorrelationID), SessionID: wire.Text(p.SessionID),
		ProposedBy: p.ProposedBy, PlannedBy: wire.Text(p.PlannedBy), DecidedBy: wire.Text(p.DecidedBy), AppliedBy: wire.Text(p.AppliedBy),
		Reason: wire.Text(p.Reason), CreatedAt: stamp.Format(p.CreatedAt), UpdatedAt: stamp.Format(p.UpdatedAt),
		ExpiresAt: stamp.Format(p.ExpiresAt), DecidedAt: wire.Time(p.DecidedAt), AppliedAt: wire.Time(p.AppliedAt),
	}
}

package proposal

import (
	"encoding/json"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// Validate attaches an agent's plan to a draft.
func (p Proposal) Validate(agentID string, actions []json.RawMessage, now time.Time) (Proposal, error) {
	problems := fault.Fields{}
	problems.Check(actions != nil, "actions", "is required")
	actions = checkActions(problems, actions)
	if err := problems.Err(); err != nil {
		return p, err
	}
	if p = p.At(now); p.Status != Draft {
		return p, p.conflict("only a DRAFT can be given a plan")
	}
	p.Status, p.Actions, p.PlannedBy, p.UpdatedAt = Validated, actions, agentID, now
	return p, nil
}

// Approve records an admin's approval. The digest must be that of the current content.
func (p Proposal) Approve(adminID, digest string, now time.Time) (Proposal, error) {
	digest = strings.TrimSpace(digest)
	switch p = p.At(now); {
	case p.isAuthor(adminID):
		return p, identity.ErrForbidden.Saying("You proposed or planned this, so another admin must approve it")
	case digest == "":
		return p, fault.Field("digest", "is required: send the digest of the proposal as you read it")
	case !p.Status.Undecided():
		return p, p.conflict("only a DRAFT or VALIDATED one can be approved")
	case !strings.EqualFold(digest, p.Digest()):
		return p, ErrStale
	}
	p.Status, p.DecidedBy, p.DecidedAt, p.UpdatedAt = Approved, adminID, now, now
	return p, nil
}

// Reject ends an undecided proposal. The reason may be empty.
func (p Proposal) Reject(agentID, reason string, now time.Time) (Proposal, error) {
	problems := fault.Fields{}
	if reason != "" {
		problems.CheckText("reason", reason, MaxTextLength)
	}
	if err := problems.Err(); err != nil {
		return p, err
	}
	if p = p.At(now); !p.Status.Undecided() {
		return p, p.conflict("only a DRAFT or VALIDATED one can be rejected")
	}
	p.Status, p.Reason, p.DecidedBy, p.DecidedAt, p.UpdatedAt = Rejected, reason, agentID, now, now
	return p, nil
}

// Apply claims an approved proposal for the agent that planned or proposed it, or for any if there is none.
func (p Proposal) Apply(agentID string, now time.Time) (Proposal, error) {
	switch p = p.At(now); {
	case p.Status != Approved:
		return p, p.conflict("only an APPROVED one can be applied, and only once")
	case !p.isAuthor(agentID) && (p.PlannedBy != "" || p.ProposingAgent() != ""):
		return p, identity.ErrForbidden.Saying("Only the agent that planned or proposed this may apply it")
	}
	p.Status, p.AppliedBy, p.AppliedAt, p.UpdatedAt = Applied, agentID, now, now
	return p, nil
}

func (p Proposal) isAuthor(agentID string) bool {
	return agentID == p.PlannedBy || agentID == p.ProposingAgent()
}

func (p Proposal) conflict(rule string) error {
	return ErrConflict.Saying("The proposal is %s, and %s", p.Status, rule)
}

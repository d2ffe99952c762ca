package proposal

import "time"

// The moves in this file are the hub's own, on a proposal that it made for something else.

// Use applies the proposal for any agent, if it is approved and has not expired.
func (p Proposal) Use(agentID string, now time.Time) Proposal {
	if p = p.At(now); p.Status == Approved {
		p.Status, p.AppliedBy, p.AppliedAt, p.UpdatedAt = Applied, agentID, now, now
	}
	return p
}

// Withdraw rejects the proposal if it is still open, even if it was approved. agentID is empty for the hub.
func (p Proposal) Withdraw(agentID, reason string, now time.Time) Proposal {
	if p = p.At(now); p.Status.Open() {
		p.Status, p.Reason, p.DecidedBy, p.DecidedAt, p.UpdatedAt = Rejected, reason, agentID, now, now
	}
	return p
}

package access

import (
	"cmp"
	"errors"

	"github.com/agenthub-go/agenthub/application/limit"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

// auditedFailures is how many failed logins a minute are recorded for one
// address. Without a bound, anyone could fill the disk.
const auditedFailures = 100

func newFailureLimiter() *limit.Limiter {
	return limit.New(limit.Settings{Address: auditedFailures}, nil, func(string) {})
}

// recordFailedLogin records a failed login and returns its cause. The attempt holds what is
// known of whom it was aimed at, and nothing that the caller typed.
func (a *Authority) recordFailedLogin(attempt identity.Principal, cause error) (identity.Principal, error) {
	metadata := audit.Metadata{"reason": "invalid_credential", "kind": string(identity.APIToken)}
	if errors.Is(cause, identity.ErrAgentNotActive) {
		metadata["reason"] = "agent_suspended"
	} else if !errors.Is(cause, identity.ErrUnauthenticated) {
		return identity.Principal{}, cause
	}
	if attempt.Via == identity.ViaClientSecret {
		metadata["kind"] = string(identity.ClientSecret)
	}
	return identity.Principal{}, a.AuditFailedLogin(attempt, metadata, cause)
}

// AuditFailedLogin records a refused login, at a bounded rate, and returns the cause. The
// metadata gives the "kind" of credential and the "reason", and holds no secret.
func (a *Authority) AuditFailedLogin(attempt identity.Principal, metadata audit.Metadata, cause error) error {
	if attempt.CredentialID != "" {
		metadata["credentialId"] = attempt.CredentialID
	}
	stranger := identity.Principal{Origin: attempt.Origin}
	if _, flood := a.failures.Charge(stranger); flood != nil {
		return cause
	}
	err := a.journal.Record(stranger, audit.Entry{
		Action: audit.AuthFailed, Failed: true, Metadata: metadata,
		WorkspaceID: cmp.Or(attempt.WorkspaceID, workspace.DefaultID), AgentID: attempt.AgentID,
	})
	return cmp.Or(err, cause)
}

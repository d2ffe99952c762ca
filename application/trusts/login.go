package trusts

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// maxAuditedSubject keeps a stranger's JWT from filling the audit log.
const maxAuditedSubject = 256

var errUntrustedIssuer = identity.ErrInvalidGrant.Saying(
	"That agent has no trust for the assertion's issuer; check client_id, or have an admin add a trust")

// Login is a request by the grant of RFC 7523 section 2.1.
type Login struct {
	tokens.Request
	// AgentRef is an id, or a name in the default workspace.
	AgentRef  string
	Assertion string
}

// Workload is a caller that Authenticate has let in.
type Workload struct {
	Caller  identity.Principal
	request tokens.BoundRequest
}

// Authenticate finds a trust of the agent that accepts the assertion. A refusal is identity.ErrInvalidGrant, and is audited.
// An assertion may be used until it expires, because Kubernetes hands out the same one for most of its life.
func (s *Service) Authenticate(ctx context.Context, login Login, origin identity.Origin) (Workload, error) {
	problems := fault.Fields{}
	problems.Check(login.Assertion != "", "assertion", "is required")
	problems.Check(login.AgentRef != "", "client_id", "is required")
	if err := problems.Err(); err != nil {
		return Workload{}, err
	}
	operator := identity.Principal{WorkspaceID: workspace.DefaultID, Role: identity.RoleAdmin} // sees every workspace
	agent, err := s.authority.Agent(ctx, operator, login.AgentRef)
	if err != nil && !errors.Is(err, identity.ErrAgentNotFound) {
		return Workload{}, err
	}
	metadata := audit.Metadata{}
	trusted, assertion, err := s.match(ctx, agent, login, metadata)
	if errors.Is(err, identity.ErrInvalidGrant) || errors.Is(err, ports.ErrIssuerUnavailable) {
		metadata["kind"], metadata["detail"] = string(identity.WorkloadTrust), fault.From(err).Message
		err = s.authority.AuditFailedLogin(identity.Principal{WorkspaceID: agent.WorkspaceID, AgentID: agent.ID, Origin: origin}, metadata, err)
	}
	if err != nil {
		return Workload{}, err
	}
	caller, err := s.authority.AuthenticateBound(ctx, trusted.Credential.ID, trusted.widest(), origin)
	// RFC 7521 section 4.1: the token should not outlast the assertion.
	request := tokens.BoundRequest{Request: login.Request, NotAfter: assertion.ExpiresAt, Metadata: metadata}
	return Workload{Caller: caller, request: request}, err
}

// Grant gives a workload its access token.
func (s *Service) Grant(ctx context.Context, workload Workload) (tokens.Token, error) {
	return s.tokens.GrantBound(ctx, workload.Caller, workload.request)
}

// match notes in metadata what it has verified, and the reason for a refusal.
func (s *Service) match(ctx context.Context, agent identity.Agent, login Login, metadata audit.Metadata) (Trusted, identity.Assertion, error) {
	candidates, err := s.candidates(ctx, agent, login.Assertion)
	if err != nil {
		metadata["reason"] = "untrusted_issuer"
		return Trusted{}, identity.Assertion{}, err
	}
	metadata["issuer"] = candidates[0].Issuer
	assertion, err := s.issuers.Verify(ctx, candidates[0].Issuer, login.Assertion)
	if err != nil {
		if metadata["reason"] = "invalid_assertion"; errors.Is(err, ports.ErrIssuerUnavailable) {
			metadata["reason"] = "issuer_unavailable"
		}
		return Trusted{}, assertion, err
	}
	subject := []rune(assertion.Subject)
	metadata["subject"] = string(subject[:min(len(subject), maxAuditedSubject)])

	mismatch := "sub"
	accepting := slices.DeleteFunc(candidates, func(t Trusted) bool {
		claim := t.Mismatch(assertion)
		if claim != "" && claim != "sub" { // the trust that came closest is the one that was meant
			mismatch = claim
		}
		return claim != ""
	})
	if len(accepting) == 0 {
		metadata["reason"] = "no_matching_trust"
		return Trusted{}, assertion, identity.ErrInvalidGrant.Saying("No trust of that agent accepts the assertion's claim %s; an admin can compare the two", mismatch)
	}
	wanted, _ := identity.ParseScopes(login.Scope)
	wideEnough := slices.IndexFunc(accepting, func(t Trusted) bool { return t.widest().Has(wanted) })
	return accepting[max(wideEnough, 0)], assertion, nil
}

// candidates returns the agent's trusts for the issuer that the assertion names, so that the hub calls no issuer but those.
func (s *Service) candidates(ctx context.Context, agent identity.Agent, assertion string) ([]Trusted, error) {
	issuer, err := s.issuers.IssuerOf(assertion)
	if err != nil || agent.ID == "" || s.authority.MeansHub(issuer) {
		return nil, cmp.Or[error](err, errUntrustedIssuer)
	}
	list, err := s.trustsOf(ctx, agent)
	if list = slices.DeleteFunc(list, func(t Trusted) bool { return t.Issuer != issuer }); err != nil || len(list) == 0 {
		return nil, cmp.Or[error](err, errUntrustedIssuer)
	}
	return list, nil
}

func (t Trusted) widest() identity.Scopes { return cmp.Or(t.Scopes, identity.AdminScopes) }

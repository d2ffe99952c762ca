package tokens

import (
	"context"
	"maps"
	"slices"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Token is a signed JWT and what it says.
type Token struct {
	JWT string
	identity.Claims
}

// Request is what a client asks for in an access token.
type Request struct {
	// Scope is a space-separated list; empty asks for all that the client may have.
	Scope string
	// Resources name the services that the token is for (RFC 8707); none means the hub.
	Resources []string
}

// OpenSession exchanges an API token for a session JWT, and also returns the agent.
func (s *Service) OpenSession(ctx context.Context, caller identity.Principal) (Token, identity.Agent, error) {
	caller, err := s.authorizeExchange(ctx, caller, identity.ViaAPIToken)
	if err != nil {
		return Token{}, identity.Agent{}, err
	}
	agent, err := s.authority.Agent(ctx, caller, caller.AgentID)
	if err != nil {
		return Token{}, identity.Agent{}, err
	}
	claims, err := s.newClaims(ctx, identity.ForSession, caller, caller.Scopes(), s.settings.SessionTTL)
	if err != nil {
		return Token{}, identity.Agent{}, err
	}
	if err := s.journal.Record(caller, issuedEntry("session", claims)); err != nil {
		return Token{}, identity.Agent{}, err
	}
	jwt, err := s.signer.Sign(claims)
	return Token{JWT: jwt, Claims: claims}, agent, err
}

// Grant exchanges a client secret for an access token (RFC 6749 section 4.4).
func (s *Service) Grant(ctx context.Context, caller identity.Principal, request Request) (Token, error) {
	caller, err := s.authorizeExchange(ctx, caller, identity.ViaClientSecret)
	if err != nil {
		return Token{}, err
	}
	claims, err := s.accessClaims(ctx, caller, request)
	if err != nil {
		return Token{}, err
	}
	return s.issueAccess(caller, claims, issuedEntry("access", claims))
}

func (s *Service) accessClaims(ctx context.Context, caller identity.Principal, request Request) (identity.Claims, error) {
	scopes, err := s.grantedScopes(caller, request)
	if err != nil {
		return identity.Claims{}, err
	}
	claims, err := s.newClaims(ctx, identity.ForAccess, caller, scopes, s.settings.AccessTokenTTL)
	if err != nil {
		return identity.Claims{}, err
	}
	claims.Audience, err = s.audience(ctx, request.Resources)
	return claims, err
}

func (s *Service) issueAccess(caller identity.Principal, claims identity.Claims, entry audit.Entry) (Token, error) {
	// Signing comes first, so that the commit gathers the tokens signed meanwhile. Only a committed one is handed out.
	jwt, err := s.signer.Sign(claims)
	if err != nil {
		return Token{}, err
	}
	g := &grant{caller: caller, entry: entry}
	if err := s.grants.Do(g); err != nil {
		return Token{}, err
	}
	if !g.allowed {
		return Token{}, identity.ErrQuotaExceeded.Saying("This client has had its %d tokens for the month (AGENTHUB_MAX_TOKENS_PER_MONTH)",
			s.settings.MaxPerMonth)
	}
	return Token{JWT: jwt, Claims: claims}, nil
}

// authorizeExchange admits only a long-lived secret, so that no JWT can renew itself.
func (s *Service) authorizeExchange(ctx context.Context, caller identity.Principal, via identity.Via) (identity.Principal, error) {
	if caller.Via != via || caller.Bound {
		return caller, identity.ErrUnauthenticated
	}
	return s.authority.Require(ctx, caller, 0)
}

func issuedEntry(kind string, claims identity.Claims) audit.Entry {
	return audit.Entry{
		Action: audit.TokenIssued, AgentID: claims.Subject,
		Metadata: audit.Metadata{"kind": kind, "jti": claims.ID, "scope": claims.Scopes.String()},
	}
}

// grant is an access token waiting for its audit event, and its place in the quota, to commit.
type grant struct {
	caller  identity.Principal
	entry   audit.Entry
	allowed bool
}

func (s *Service) commitGrants(grants []*grant) error {
	return s.journal.Commit(context.Background(), func(ctx context.Context, change *journal.Change) error {
		left, err := s.takeQuota(ctx, grants)
		if err != nil {
			return err
		}
		for _, g := range grants {
			if g.allowed = left[g.caller.AgentID] > 0; g.allowed {
				left[g.caller.AgentID]--
				change.Audit(g.caller, g.entry)
			}
		}
		return nil
	})
}

// takeQuota returns how many of its grants each agent may have.
func (s *Service) takeQuota(ctx context.Context, grants []*grant) (map[string]int, error) {
	wanted := map[string]int{}
	for _, g := range grants {
		wanted[g.caller.AgentID]++
	}
	if s.settings.MaxPerMonth == 0 {
		return wanted, nil
	}
	month := stamp.Now().Format("2006-01")
	for _, agentID := range slices.Sorted(maps.Keys(wanted)) { // one order, so no deadlock
		taken, err := s.store.TokenUsage.Take(ctx, agentID, month, wanted[agentID], s.settings.MaxPerMonth)
		if err != nil {
			return nil, err
		}
		wanted[agentID] = taken
	}
	return wanted, nil
}

package tokens

import (
	"cmp"
	"context"
	"strconv"
	"time"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// revocationMargin keeps a revocation after its token has expired, until every
// node has had time to close the sockets that outlive that token.
const revocationMargin = 5 * time.Minute

// Introspect reports whether a JWT or an API token counts now, and what it allows now (RFC 7662).
// It needs tokens:read. Another workspace's token is not active.
func (s *Service) Introspect(ctx context.Context, caller identity.Principal, token string) (claims identity.Claims, active bool, err error) {
	if caller, err = s.authority.Require(ctx, caller, identity.TokensRead); err != nil {
		return identity.Claims{}, false, err
	}
	claims, holder, err := s.describe(ctx, caller, token)
	if err != nil && !fault.Is(err, fault.Unauthenticated) {
		return identity.Claims{}, false, err
	}
	active, claims.Scopes, claims.Role = err == nil, holder.Scopes(), holder.Role
	entry := audit.Entry{Action: audit.TokenIntrospected, AgentID: caller.AgentID, Metadata: audit.Metadata{}}
	if claims.Subject != "" {
		entry.Metadata["subject"], entry.Metadata["credentialId"] = claims.Subject, claims.CredentialID
	}
	if claims.ID != "" {
		entry.Metadata["jti"] = claims.ID
	}
	entry.Metadata["active"] = strconv.FormatBool(active)
	return claims, active, s.journal.Record(caller, entry)
}

// describe returns what a token says and whom it stands for now. One that is not active is identity.ErrUnauthenticated.
func (s *Service) describe(ctx context.Context, caller identity.Principal, token string) (identity.Claims, identity.Principal, error) {
	claims, isJWT, err := s.visibleClaims(ctx, caller, token)
	if err != nil {
		return identity.Claims{}, identity.Principal{}, err
	}
	if isJWT {
		holder, err := s.authority.Holder(ctx, claims)
		return claims, holder, err
	}
	credential, found, err := s.visibleCredential(ctx, caller, token)
	if !found {
		return identity.Claims{}, identity.Principal{}, cmp.Or[error](err, identity.ErrUnauthenticated)
	}
	return s.introspectCredential(ctx, credential)
}

// Revoke ends one JWT and closes its sockets (RFC 7009). An agent may revoke its
// own; another's needs an admin with agents:write or admin:write. A token that
// the caller cannot know of is no error, and a kill switch does not stand in the way.
// A long-lived credential is identity.ErrUnsupportedToken.
func (s *Service) Revoke(ctx context.Context, caller identity.Principal, token string) error {
	caller, err := s.authority.Current(ctx, caller)
	if err != nil {
		return err
	}
	if err := caller.Need(0); err != nil {
		return err
	}
	claims, known, err := s.visibleClaims(ctx, caller, token)
	if err != nil {
		return err
	}
	if !known {
		return s.refuseCredential(ctx, caller, token)
	}
	if claims.Subject != caller.AgentID {
		if !caller.IsAdmin() {
			return identity.ErrForbidden.Saying("Only an admin may revoke another agent's token")
		}
		if err := caller.Need(identity.AgentsWrite | identity.AdminWrite); err != nil {
			return err
		}
	}
	return s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		added, err := s.revokeID(ctx, change, claims.ID, claims.ExpiresAt)
		if added {
			change.Audit(caller, audit.Entry{
				Action: audit.TokenRevoked, WorkspaceID: claims.WorkspaceID, AgentID: claims.Subject, Metadata: audit.Metadata{"jti": claims.ID},
			})
		}
		return err
	})
}

// revokeID ends a JWT or a signing key whose tokens expire by the given time.
func (s *Service) revokeID(ctx context.Context, change *journal.Change, id string, expiresAt time.Time) (bool, error) {
	added, err := s.store.Revocations.Add(ctx, id, time.Now().Add(max(time.Until(expiresAt), 0)+revocationMargin))
	if added {
		change.Notify(ports.TokenRevoked, id)
	}
	return added, err
}

func (s *Service) visibleClaims(ctx context.Context, caller identity.Principal, token string) (identity.Claims, bool, error) {
	if token == "" {
		return identity.Claims{}, false, fault.Field("token", "is required")
	}
	claims, err := s.authority.Claims(ctx, token)
	if err != nil && !fault.Is(err, fault.Unauthenticated) {
		return identity.Claims{}, false, err
	}
	if err != nil || !caller.Sees(claims.WorkspaceID) {
		return identity.Claims{}, false, nil //nolint:nilerr // both RFCs answer 200 for a token that is not one
	}
	return claims, true, nil
}

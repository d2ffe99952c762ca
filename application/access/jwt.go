package access

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// Claims returns the content of a JWT that the hub signed, whether or not it is still valid.
func (a *Authority) Claims(ctx context.Context, token string) (identity.Claims, error) {
	claims, err := a.signer.Verify(token)
	if errors.Is(err, ports.ErrUnknownKey) {
		// Another node may have rotated the key a moment ago.
		if err := a.feed.Sync(ctx); err != nil {
			return identity.Claims{}, err
		}
		claims, err = a.signer.Verify(token)
	}
	if err != nil {
		return identity.Claims{}, identity.ErrUnauthenticated
	}
	if claims.CredentialID == claims.ID {
		return a.delegatedClaims(ctx, claims)
	}
	credential, err := a.credentials.Get(ctx, claims.CredentialID)
	if err != nil {
		return identity.Claims{}, notFoundAsAuthError(err)
	}
	if credential.AgentID != claims.Subject || !buys(credential.Kind, claims.Use) {
		return identity.Claims{}, identity.ErrUnauthenticated
	}
	if claims.Use == identity.ForSession {
		// A session is as wide as its API token, so it follows the agent's role both ways.
		claims.Scopes = credential.Grant.Scopes()
	}
	claims.WorkspaceID, claims.Bound = credential.WorkspaceID, credential.Kind.Bound()
	return claims, nil
}

// buys reports whether a credential of the kind can be exchanged for a JWT of the use.
func buys(kind identity.CredentialKind, use identity.TokenUse) bool {
	if use == identity.ForSession {
		return kind == identity.APIToken || kind == identity.SingleSignOn
	}
	return kind == identity.ClientSecret || kind.Bound()
}

// Holder returns whom the claims stand for now, whatever their audience, or identity.ErrUnauthenticated.
func (a *Authority) Holder(ctx context.Context, claims identity.Claims) (identity.Principal, error) {
	if !time.Now().Before(claims.ExpiresAt) {
		return identity.Principal{}, identity.ErrUnauthenticated
	}
	holder := identity.Principal{
		Via: identity.ViaAccessToken, WorkspaceID: claims.WorkspaceID, AgentID: claims.Subject,
		CredentialID: claims.CredentialID, Generation: claims.Generation, Granted: claims.Scopes,
		JWT:   identity.JWT{ID: claims.ID, KeyID: claims.KeyID, ExpiresAt: claims.ExpiresAt},
		Bound: claims.Bound, MCPOnly: claims.Bound && a.OnlyForMCP(claims.Audience), Delegation: claims.Delegation,
	}
	if claims.Use == identity.ForSession {
		holder.Via = identity.ViaSession
	}
	if claims.Delegation != nil {
		// It has the rate limit of its parent, and loses the same scopes if the agent stops being an admin.
		credential, err := a.credentials.Get(ctx, claims.CredentialID)
		if err != nil {
			return identity.Principal{}, notFoundAsAuthError(err)
		}
		if buys(credential.Kind, identity.ForSession) {
			holder.Via = identity.ViaSession
		}
	}
	holder, err := a.validatePrincipal(ctx, holder)
	return holder, asAuthError(err)
}

func (a *Authority) fromJWT(ctx context.Context, token string) (identity.Principal, error) {
	claims, err := a.Claims(ctx, token)
	if err != nil {
		return identity.Principal{}, err
	}
	if claims.Use == identity.ForAccess && !slices.ContainsFunc(claims.Audience, a.MeansHub) {
		return identity.Principal{}, identity.ErrUnauthenticated.Saying("The token was issued for another resource")
	}
	return a.Holder(ctx, claims)
}

func notFoundAsAuthError(err error) error {
	if fault.Is(err, fault.NotFound) {
		return identity.ErrUnauthenticated
	}
	return err
}

package access

import (
	"context"
	"errors"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/cache"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// AuthenticateAPIToken checks an API token. A suspended agent's is identity.ErrAgentNotActive.
func (a *Authority) AuthenticateAPIToken(ctx context.Context, token string, origin identity.Origin) (identity.Principal, error) {
	if err := a.feed.Trusted(ctx); err != nil {
		return identity.Principal{}, err
	}
	attempt := identity.Principal{Via: identity.ViaAPIToken, Origin: origin}
	prefix, ok := identity.APITokenPrefix(token)
	if !ok {
		return a.recordFailedLogin(attempt, identity.ErrUnauthenticated)
	}
	credential, err := a.credentialBy(ctx, a.idByPrefix, prefix)
	if err != nil {
		return a.recordFailedLogin(attempt, err)
	}
	attempt.WorkspaceID, attempt.AgentID, attempt.CredentialID = credential.WorkspaceID, credential.AgentID, credential.ID
	attempt.Granted = credential.Grant.Scopes()
	if !credential.Live(time.Now()) {
		return a.recordFailedLogin(attempt, identity.ErrUnauthenticated)
	}
	if err := a.verifyAPIToken(ctx, token, credential); err != nil {
		return a.recordFailedLogin(attempt, err)
	}
	return a.finishLogin(ctx, attempt)
}

// AuthenticateClient checks an OAuth client's secret. An unknown client and a wrong secret get the same answer.
func (a *Authority) AuthenticateClient(ctx context.Context, clientID, secret string, origin identity.Origin) (identity.Principal, error) {
	if err := a.feed.Trusted(ctx); err != nil {
		return identity.Principal{}, err
	}
	clientID = stamp.Canonical(clientID)
	attempt := identity.Principal{Via: identity.ViaClientSecret, Origin: origin}
	credential, generation, err := a.matchSecret(ctx, identity.HashSecret(secret))
	if err == nil && (credential.Kind != identity.ClientSecret || credential.AgentID != clientID) {
		err = identity.ErrUnauthenticated
	}
	if err != nil {
		if stamp.IsID(clientID) {
			if agent, unknown := a.agents.Get(ctx, clientID); unknown == nil {
				attempt.WorkspaceID, attempt.AgentID = agent.WorkspaceID, agent.ID
			}
		}
		return a.recordFailedLogin(attempt, err)
	}
	attempt.WorkspaceID, attempt.AgentID, attempt.CredentialID = credential.WorkspaceID, credential.AgentID, credential.ID
	attempt.Generation, attempt.PreviousSecret, attempt.Granted = generation, generation < credential.Generation, credential.Scopes()
	return a.finishLogin(ctx, attempt)
}

func (a *Authority) fromWorkspaceToken(ctx context.Context, hash string) (identity.Principal, error) {
	credential, _, err := a.matchSecret(ctx, hash)
	if err != nil {
		return identity.Principal{}, err
	}
	attempt := identity.Principal{WorkspaceID: credential.WorkspaceID, CredentialID: credential.ID}
	switch credential.Kind {
	case identity.WorkspaceToken:
		attempt.Via, attempt.Granted = identity.ViaWorkspaceToken, identity.PublicScopes|identity.WorkspaceSelf
	case identity.RegistrationToken:
		attempt.Via = identity.ViaRegistrationToken
	default:
		return identity.Principal{}, identity.ErrUnauthenticated.Saying("A client secret is not a Bearer token; exchange it at POST /api/v1/token")
	}
	caller, err := a.validatePrincipal(ctx, attempt)
	if err == nil {
		a.usage.note(caller.CredentialID)
	}
	return caller, err
}

// finishLogin finishes a login whose secret was right.
func (a *Authority) finishLogin(ctx context.Context, attempt identity.Principal) (identity.Principal, error) {
	caller, err := a.validatePrincipal(ctx, attempt)
	if err != nil {
		return a.recordFailedLogin(attempt, err)
	}
	a.usage.note(caller.CredentialID)
	return caller, nil
}

func (a *Authority) matchSecret(ctx context.Context, hash string) (*identity.Credential, int, error) {
	for synced := false; ; synced = true {
		credential, err := a.credentialBy(ctx, a.idByHash, hash)
		if err != nil {
			return nil, 0, err
		}
		if generation, ok := credential.Match(hash, time.Now()); ok {
			return credential, generation, nil
		}
		if synced {
			return nil, 0, identity.ErrUnauthenticated
		}
		// The secret may come from a rotation on another node that this one has not heard of.
		if err := a.feed.Sync(ctx); err != nil {
			return nil, 0, err
		}
	}
}

func (a *Authority) credentialBy(ctx context.Context, index *cache.Cache[string], key string) (*identity.Credential, error) {
	id, err := index.Get(ctx, key)
	if errors.Is(err, identity.ErrCredentialNotFound) {
		return nil, identity.ErrUnauthenticated
	}
	if err != nil {
		return nil, err
	}
	return a.credentials.Get(ctx, id)
}

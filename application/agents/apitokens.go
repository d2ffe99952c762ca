package agents

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

var errPrefixTaken = errors.New("the token's prefix is taken")

// IssueToken gives an active agent an API token. It needs admin:write.
func (s *Service) IssueToken(ctx context.Context, caller identity.Principal, agentRef string, grant identity.Grant, expiresAt time.Time) (Issued, error) {
	caller, err := s.authority.Require(ctx, caller, identity.AdminWrite)
	if err != nil {
		return Issued{}, err
	}
	agent, err := s.authority.Agent(ctx, caller, agentRef)
	if err != nil {
		return Issued{}, err
	}
	return s.issueToken(ctx, caller, agent, grant, expiresAt)
}

func (s *Service) issueToken(ctx context.Context, actor identity.Principal, agent identity.Agent, grant identity.Grant, expiresAt time.Time) (Issued, error) {
	for {
		token, err := s.prepareToken(ctx, actor, agent, identity.NewAPIToken(s.settings.TokenStyle), expiresAt)
		if err != nil {
			return Issued{}, err
		}
		token.Grant = grant
		err = s.changeCredential(ctx, actor, agent, func(ctx context.Context, change *journal.Change, agent identity.Agent, widest identity.Scopes) error {
			if err := cmp.Or(lifecycle.CheckCanHoldCredential(agent), checkWithin(token.Credential, widest)); err != nil {
				return err
			}
			return s.storeCredential(ctx, change, actor, token.Credential)
		})
		if !errors.Is(err, errPrefixTaken) {
			return token, err
		}
	}
}

// prepareToken runs the slow hash before any transaction is opened.
func (s *Service) prepareToken(ctx context.Context, actor identity.Principal, agent identity.Agent, secret string, expiresAt time.Time) (Issued, error) {
	credential, err := identity.NewCredential(identity.APIToken, agent.WorkspaceID, agent.ID, actor, expiresAt)
	if err != nil {
		return Issued{}, err
	}
	prefix, ok := identity.APITokenPrefix(secret)
	if !ok {
		return Issued{}, fault.Field("token", "does not have the form of an API token")
	}
	credential.Prefix, credential.QuickCheck = prefix, s.hasher.QuickCheck(secret)
	credential.Hash, err = s.hasher.Hash(ctx, secret)
	return Issued{Credential: credential, Secret: secret}, err
}

func (s *Service) storeCredential(ctx context.Context, change *journal.Change, actor identity.Principal, credential identity.Credential) error {
	created, err := s.store.Credentials.Create(ctx, credential)
	if err == nil && !created {
		return errPrefixTaken
	}
	lifecycle.AuditCredential(change, actor, audit.CredentialGenerated, credential)
	return err
}

// RevokeToken revokes an API token by id or prefix. It needs agents:write or admin:write, and an admin for another agent's.
func (s *Service) RevokeToken(ctx context.Context, caller identity.Principal, ref string) error {
	caller, err := s.authorizeRevocation(ctx, caller)
	if err != nil {
		return err
	}
	find := s.store.Credentials.ByPrefix
	if ref = stamp.Canonical(ref); stamp.IsID(ref) {
		find = s.store.Credentials.Get
	}
	token, err := find(ctx, ref)
	if err != nil {
		return asTokenFailure(err)
	}
	if token.Kind != identity.APIToken || !caller.Sees(token.WorkspaceID) {
		return identity.ErrTokenNotFound
	}
	agent, err := s.authority.SelfOrManaged(ctx, caller, token.AgentID)
	if err != nil {
		return err
	}
	return asTokenFailure(s.revoke(ctx, caller, agent, identity.APIToken, token.ID))
}

// asTokenFailure gives a failure the code that clients of API tokens expect.
func asTokenFailure(err error) error {
	switch {
	case errors.Is(err, identity.ErrCredentialNotFound):
		return identity.ErrTokenNotFound
	case errors.Is(err, identity.ErrCredentialRevoked):
		return identity.ErrTokenRevoked
	default:
		return err
	}
}

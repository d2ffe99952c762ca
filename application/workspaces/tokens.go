package workspaces

import (
	"context"
	"errors"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

const prefixLength = 8

// Token is a new token with its secret, which is never available again.
type Token struct {
	identity.Credential
	Secret string
}

// Tokens returns a workspace's live tokens, oldest first. It needs admin:read, or one of those tokens.
func (s *Service) Tokens(ctx context.Context, caller identity.Principal, id string) ([]identity.Credential, error) {
	caller, w, err := s.authorize(ctx, caller, identity.AdminRead|identity.WorkspaceSelf, id)
	if err != nil {
		return nil, rejectForeignToken(caller, err)
	}
	tokens, _, err := s.store.Credentials.List(ctx, liveTokens(w.ID), ports.Page{})
	s.authority.AddRecentUse(tokens)
	return tokens, err
}

// IssueToken adds a token to a workspace. It needs admin:write, or one of its tokens.
func (s *Service) IssueToken(ctx context.Context, caller identity.Principal, id string) (token Token, err error) {
	caller, w, err := s.authorize(ctx, caller, identity.AdminWrite|identity.WorkspaceSelf, id)
	if err != nil {
		return Token{}, rejectForeignToken(caller, err)
	}
	err = s.change(ctx, caller, w.ID, func(ctx context.Context, change *journal.Change) error {
		token, err = s.issue(ctx, change, caller, identity.WorkspaceToken, w.ID)
		return err
	})
	return token, err
}

// RevokeToken ends a workspace's token. It needs what IssueToken needs, and a kill switch does not prevent it.
func (s *Service) RevokeToken(ctx context.Context, caller identity.Principal, id, tokenID string) error {
	caller, err := s.authority.Current(ctx, caller)
	if err != nil {
		return err
	}
	if err := caller.Need(identity.AdminWrite | identity.WorkspaceSelf); err != nil {
		return err
	}
	w, err := s.findByID(ctx, caller, id)
	if err != nil {
		return rejectForeignToken(caller, err)
	}
	return s.change(ctx, caller, w.ID, func(ctx context.Context, change *journal.Change) error {
		if err := s.authority.RequireRevoker(ctx, caller); err != nil {
			return err
		}
		token, err := s.store.Credentials.Get(ctx, stamp.Canonical(tokenID))
		if err != nil && !fault.Is(err, fault.NotFound) {
			return err
		}
		if token.Kind != identity.WorkspaceToken || token.WorkspaceID != w.ID || token.Revoked() {
			return identity.ErrTokenNotFound
		}
		return lifecycle.Revoke(ctx, s.store, change, caller, token)
	})
}

func (s *Service) issue(ctx context.Context, change *journal.Change, actor identity.Principal, kind identity.CredentialKind, id string) (Token, error) {
	if _, err := s.authority.RequireCredentialManager(ctx, actor); err != nil {
		return Token{}, err
	}
	credential, err := identity.NewCredential(kind, id, "", actor, time.Time{})
	if err != nil {
		return Token{}, err
	}
	secret := identity.NewWorkspaceToken()
	credential.Prefix, credential.Hash = secret[:prefixLength], identity.HashSecret(secret)
	lifecycle.AuditCredential(change, actor, audit.CredentialGenerated, credential)
	_, err = s.store.Credentials.Create(ctx, credential)
	return Token{Credential: credential, Secret: secret}, err
}

func liveTokens(id string) ports.CredentialFilter {
	return ports.CredentialFilter{WorkspaceID: id, Kind: identity.WorkspaceToken, Revoked: new(false)}
}

// rejectForeignToken treats a workspace token as no credential at all on the token routes of another workspace.
func rejectForeignToken(caller identity.Principal, err error) error {
	if caller.Via == identity.ViaWorkspaceToken && errors.Is(err, workspace.ErrNotFound) {
		return identity.ErrUnauthenticated.Saying("The token is not one of this workspace's")
	}
	return err
}

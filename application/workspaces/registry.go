package workspaces

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// Registered is the outcome of registering.
type Registered struct {
	WorkspaceID string
	// Token is set only if the workspace had no live one.
	Token string
}

// Register sets a workspace's outside agent, and spends its registration token.
// It needs that token, one of the workspace's own, or admin:write.
func (s *Service) Register(ctx context.Context, caller identity.Principal, id, url string, card json.RawMessage) (Registered, error) {
	caller, err := s.authorizeRegistration(ctx, caller)
	if err != nil {
		return Registered{}, err
	}
	w, err := s.findByID(ctx, caller, id)
	if err != nil {
		return Registered{}, err
	}
	registration, err := workspace.NewRegistration(w.ID, url, card)
	if err != nil {
		return Registered{}, err
	}
	if err := s.outbound.Check(ctx, registration.URL); err != nil {
		return Registered{}, err
	}
	var token Token
	err = s.change(ctx, caller, w.ID, func(ctx context.Context, change *journal.Change) error {
		// The URL stays out of the record, since its path or query may be a secret.
		change.Audit(caller, audit.Entry{Action: audit.WorkspaceRegistered, WorkspaceID: w.ID})
		if err := s.store.Registrations.Put(ctx, registration); err != nil {
			return err
		}
		spent := ports.CredentialFilter{WorkspaceID: w.ID, Kind: identity.RegistrationToken}
		if err := lifecycle.RevokeAll(ctx, s.store, change, caller, spent); err != nil {
			return err
		}
		_, live, err := s.store.Credentials.List(ctx, liveTokens(w.ID), ports.Page{Limit: 1})
		if err == nil && live == 0 {
			token, err = s.issue(ctx, change, caller, identity.WorkspaceToken, w.ID)
		}
		return err
	})
	return Registered{WorkspaceID: w.ID, Token: token.Secret}, err
}

// authorizeRegistration is Authority.Require, and also admits a registration token, which holds no scope.
func (s *Service) authorizeRegistration(ctx context.Context, caller identity.Principal) (identity.Principal, error) {
	if caller.Via != identity.ViaRegistrationToken {
		return s.authority.Require(ctx, caller, identity.AdminWrite|identity.WorkspaceSelf)
	}
	caller, err := s.authority.Current(ctx, caller)
	if err != nil {
		return caller, err
	}
	return caller, s.authority.Running(ctx, caller.WorkspaceID)
}

// Heartbeat keeps a registered workspace online. It needs the workspace's token.
func (s *Service) Heartbeat(ctx context.Context, caller identity.Principal, id string) error {
	_, w, err := s.authorize(ctx, caller, identity.WorkspaceSelf, id)
	if err != nil {
		return err
	}
	return s.store.InTx(ctx, func(ctx context.Context) error { return s.store.Registrations.Beat(ctx, w.ID, stamp.Now()) })
}

// Peers returns a workspace's parent, children and siblings, each with the relay
// in place of its own address. It needs the workspace's token.
func (s *Service) Peers(ctx context.Context, caller identity.Principal, id string) ([]Profile, error) {
	_, w, err := s.authorize(ctx, caller, identity.WorkspaceSelf, id)
	if err != nil {
		return nil, err
	}
	family, err := s.store.Workspaces.Children(ctx, w.ID)
	if err != nil {
		return nil, err
	}
	if w.ParentID != "" {
		parent, err := s.store.Workspaces.Get(ctx, w.ParentID)
		if err != nil {
			return nil, err
		}
		siblings, err := s.store.Workspaces.Children(ctx, w.ParentID)
		if err != nil {
			return nil, err
		}
		siblings = slices.DeleteFunc(siblings, func(sibling workspace.Workspace) bool { return sibling.ID == w.ID })
		family = slices.Concat([]workspace.Workspace{parent}, family, siblings)
	}
	peers, err := s.profiles(ctx, family...)
	for i := range peers {
		peers[i].Registration = s.relayed(peers[i].Registration)
	}
	return peers, err
}

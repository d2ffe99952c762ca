package workspaces

import (
	"context"
	"errors"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

// NewWorkspace describes a workspace to create. Only Name is required.
type NewWorkspace struct {
	Name     string
	Tier     *int
	ParentID string
}

// Created is a new workspace with the token that registers it, which is never available again.
type Created struct {
	Profile
	RegistrationToken string
}

// Create makes a workspace. It needs an operator with admin:write.
func (s *Service) Create(ctx context.Context, caller identity.Principal, request NewWorkspace) (Created, error) {
	caller, err := s.operator(ctx, caller, identity.AdminWrite)
	if err != nil {
		return Created{}, err
	}
	w, err := workspace.New(request.Name, request.Tier, request.ParentID)
	if err != nil {
		return Created{}, err
	}
	var token Token
	err = s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) (err error) {
		if err := s.lockParent(ctx, w); err != nil {
			return err
		}
		if err := s.create(ctx, change, caller, w); err != nil {
			return err
		}
		token, err = s.issue(ctx, change, caller, identity.RegistrationToken, w.ID)
		return err
	})
	return Created{Profile: Profile{Workspace: w, Status: workspace.Provisioning}, RegistrationToken: token.Secret}, err
}

// lockParent keeps the parent from being deleted while it gains a child.
func (s *Service) lockParent(ctx context.Context, child workspace.Workspace) error {
	if child.ParentID == "" {
		return nil
	}
	err := s.store.Workspaces.Lock(ctx, child.ParentID)
	if errors.Is(err, workspace.ErrNotFound) {
		return fault.Field("parent_id", "is not the id of a workspace")
	}
	return err
}

// create does nothing if the id was ever used.
func (s *Service) create(ctx context.Context, change *journal.Change, actor identity.Principal, w workspace.Workspace) error {
	created, err := s.store.Workspaces.Create(ctx, w)
	if created {
		metadata := audit.Metadata{"name": w.Name, "parentId": w.ParentID}
		change.Audit(actor, audit.Entry{Action: audit.WorkspaceCreated, WorkspaceID: w.ID, Metadata: metadata})
	}
	return err
}

// Prepare creates the workspaces that static tokens name. A deleted one stays deleted.
func (s *Service) Prepare(ctx context.Context) error {
	for _, token := range s.settings.Static {
		w, err := s.store.Workspaces.Get(ctx, token.WorkspaceID)
		if errors.Is(err, workspace.ErrNotFound) {
			if w, err = workspace.New(token.WorkspaceID, nil, ""); err != nil {
				return err
			}
			w.ID = token.WorkspaceID
			err = s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
				return s.create(ctx, change, identity.Principal{}, w)
			})
		}
		if err != nil {
			return err
		}
		if w.Deleted() {
			s.logger.Warn("a static token will be refused, since its workspace was deleted", "tokenId", token.ID, "workspaceId", w.ID)
		}
	}
	return nil
}

// List returns every workspace, oldest first. It needs an operator with admin:read.
func (s *Service) List(ctx context.Context, caller identity.Principal) ([]Profile, error) {
	if _, err := s.operator(ctx, caller, identity.AdminRead); err != nil {
		return nil, err
	}
	all, err := s.store.Workspaces.List(ctx)
	if err != nil {
		return nil, err
	}
	return s.profiles(ctx, all...)
}

// Get returns one workspace. It needs an operator with admin:read, or the workspace's own token.
func (s *Service) Get(ctx context.Context, caller identity.Principal, id string) (Profile, error) {
	caller, w, err := s.authorize(ctx, caller, identity.AdminRead|identity.WorkspaceSelf, id)
	if err != nil {
		return Profile{}, err
	}
	if caller.IsAdmin() && !caller.IsOperator() {
		return Profile{}, errOperatorsOnly
	}
	profiles, err := s.profiles(ctx, w)
	if err != nil {
		return Profile{}, err
	}
	return profiles[0], nil
}

// authorize admits a caller with one of the scopes to a workspace that it sees.
func (s *Service) authorize(ctx context.Context, caller identity.Principal, anyOf identity.Scopes, id string) (identity.Principal, workspace.Workspace, error) {
	caller, err := s.authority.Require(ctx, caller, anyOf)
	if err != nil {
		return caller, workspace.Workspace{}, err
	}
	w, err := s.findByID(ctx, caller, id)
	return caller, w, err
}

// findByID is Authority.Workspace, except that no id is a mistake and not the caller's own.
func (s *Service) findByID(ctx context.Context, caller identity.Principal, id string) (workspace.Workspace, error) {
	if stamp.Canonical(id) == "" {
		return workspace.Workspace{}, fault.Field("workspace_id", "is required")
	}
	return s.authority.Workspace(ctx, caller, id)
}

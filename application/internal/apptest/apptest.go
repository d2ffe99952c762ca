// Package apptest runs use cases on mock ports, to test who may do what. The mocks answer
// from a World and store nothing. A test adds its feature's own mocks to World.Store.
package apptest

import (
	"context"
	"log/slog"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// Home is the workspace of Admin, Ada and Bob.
const Home = "home"

// The callers. Each has an OAuth access token with all the scopes of its role.
var (
	Operator   = newCaller(workspace.DefaultID, identity.RoleAdmin)
	Admin      = newCaller(Home, identity.RoleAdmin)
	Ada        = newCaller(Home, identity.RoleAgent)
	Bob        = newCaller(Home, identity.RoleAgent)
	OtherAdmin = newCaller("other", identity.RoleAdmin)
)

func newCaller(workspaceID string, role identity.Role) identity.Principal {
	return identity.Principal{
		Via: identity.ViaAccessToken, WorkspaceID: workspaceID, AgentID: stamp.NewID(), CredentialID: stamp.NewID(),
		Role: role, Granted: identity.AdminScopes,
	}
}

// Without returns the caller with a token that lacks the scopes.
func Without(caller identity.Principal, scopes identity.Scopes) identity.Principal {
	caller.Granted &^= scopes
	return caller
}

// World is the stored data, by id, and what every service is built from.
// Change the data before the first use case runs, because the Authority caches it.
type World struct {
	Workspaces   map[string]workspace.Workspace
	KillSwitches map[string]workspace.KillSwitch
	Agents       map[string]identity.Agent
	Credentials  map[string]identity.Credential
	Revoked      map[string]bool

	Store     ports.Storage
	Bus       ports.Bus
	Feed      *journal.Feed
	Journal   *journal.Journal
	Authority *access.Authority
	Logger    *slog.Logger

	commits atomic.Int32
}

// New returns a world that holds the callers, their credentials and their workspaces.
func New(t *testing.T) *World {
	w := &World{
		Workspaces: map[string]workspace.Workspace{}, KillSwitches: map[string]workspace.KillSwitch{}, Agents: map[string]identity.Agent{},
		Credentials: map[string]identity.Credential{}, Revoked: map[string]bool{}, Bus: mockBus{}, Logger: slog.New(slog.DiscardHandler),
	}
	for name, p := range map[string]identity.Principal{"operator": Operator, "admin": Admin, "ada": Ada, "bob": Bob, "other": OtherAdmin} {
		w.Workspaces[p.WorkspaceID] = workspace.Workspace{ID: p.WorkspaceID}
		w.Agents[p.AgentID] = identity.Agent{ID: p.AgentID, WorkspaceID: p.WorkspaceID, Name: name, DisplayName: name, Role: p.Role, Status: identity.Active}
		w.Credentials[p.CredentialID] = identity.Credential{ID: p.CredentialID, Kind: identity.ClientSecret, WorkspaceID: p.WorkspaceID, AgentID: p.AgentID}
	}
	w.Store = ports.Storage{
		Transactor: transactor{w}, Workspaces: mockWorkspaces{world: w}, KillSwitches: mockKillSwitches{w}, Agents: mockAgents{world: w},
		Credentials: mockCredentials{world: w}, Revocations: mockRevocations{world: w},
		Notices: mockNotices{}, Audit: mockAudit{}, Events: mockEvents{}, Webhooks: mockWebhooks{}, Deliveries: mockDeliveries{},
	}
	var err error
	w.Feed, err = journal.NewFeed(t.Context(), w.Store, w.Bus, w.Logger)
	require.NoError(t, err)
	w.Journal = journal.New(w.Store, w.Bus, w.Feed, audit.Key("key"))
	w.Authority = access.New(access.Settings{}, w.Store, w.Feed, w.Journal, nil, nil, w.Logger)
	return w
}

// Stop turns on the kill switch of a workspace, as its admin does.
func (w *World) Stop(workspaceID string) {
	w.KillSwitches[workspaceID] = workspace.KillSwitch{WorkspaceID: workspaceID, Stopped: true}
}

// Case is a caller, and the error that it must get. A nil Want means that it is allowed.
type Case struct {
	Caller identity.Principal
	Want   error
}

// Check calls the use case for each case, in a new World. A caller that is refused must commit nothing.
func Check(t *testing.T, useCase func(ctx context.Context, w *World, caller identity.Principal) error, cases map[string]Case) {
	t.Helper()
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			w := New(t)
			require.ErrorIs(t, useCase(t.Context(), w, c.Caller), c.Want)
			if c.Want != nil {
				require.Zero(t, w.commits.Load(), "a refused call committed a transaction")
			}
		})
	}
}

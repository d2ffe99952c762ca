package apptest

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/webhook"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// Each mock embeds its port as a nil interface, so a call that no test expected panics.

type transactor struct{ *World }

// InTx counts only commits: a use case may check a rule inside a transaction, and then roll back.
func (w transactor) InTx(ctx context.Context, work func(context.Context) error) error {
	err := work(ctx)
	if err == nil {
		w.commits.Add(1)
	}
	return err
}

func find[V any](stored map[string]V, id string, missing error) (V, error) {
	value, found := stored[id]
	if !found {
		return value, missing
	}
	return value, nil
}

type mockWorkspaces struct {
	ports.Workspaces
	world *World
}

func (m mockWorkspaces) Get(_ context.Context, id string) (workspace.Workspace, error) {
	return find(m.world.Workspaces, id, workspace.ErrNotFound)
}

func (m mockWorkspaces) List(context.Context) ([]workspace.Workspace, error) {
	return slices.Collect(maps.Values(m.world.Workspaces)), nil
}

func (mockWorkspaces) Lock(context.Context, string) error { return nil }

type mockKillSwitches struct{ world *World }

func (m mockKillSwitches) Get(_ context.Context, id string) (workspace.KillSwitch, error) {
	return m.world.KillSwitches[id], nil
}

func (mockKillSwitches) Put(context.Context, workspace.KillSwitch) error { return nil }

type mockAgents struct {
	ports.Agents
	world *World
}

func (m mockAgents) Get(_ context.Context, id string) (identity.Agent, error) {
	return find(m.world.Agents, id, identity.ErrAgentNotFound)
}

func (m mockAgents) Find(_ context.Context, workspaceID string, refs []string) (found []identity.Agent, err error) {
	for _, agent := range m.world.Agents {
		if agent.WorkspaceID == workspaceID && (slices.Contains(refs, agent.ID) || slices.Contains(refs, agent.Name)) {
			found = append(found, agent)
		}
	}
	return found, nil
}

func (m mockAgents) List(_ context.Context, filter ports.AgentFilter, _ ports.Page) (found []identity.Agent, total int, err error) {
	for _, a := range m.world.Agents {
		if a.WorkspaceID == filter.WorkspaceID && a.Role == cmp.Or(filter.Role, a.Role) && a.Status == cmp.Or(filter.Status, a.Status) {
			found = append(found, a)
		}
	}
	return found, len(found), nil
}

func (mockAgents) Create(context.Context, identity.Agent) error { return nil }
func (mockAgents) Update(context.Context, identity.Agent) error { return nil }

type mockCredentials struct {
	ports.Credentials
	world *World
}

func (m mockCredentials) Get(_ context.Context, id string) (identity.Credential, error) {
	return find(m.world.Credentials, id, identity.ErrCredentialNotFound)
}

func (mockCredentials) ByPrefix(context.Context, string) (identity.Credential, error) {
	return identity.Credential{}, identity.ErrCredentialNotFound
}

func (m mockCredentials) ByHash(ctx context.Context, hash string) (identity.Credential, error) {
	return m.ByPrefix(ctx, hash)
}
func (mockCredentials) Create(context.Context, identity.Credential) (bool, error) { return true, nil }
func (mockCredentials) Update(context.Context, identity.Credential) error         { return nil }

type mockRevocations struct {
	ports.Revocations
	world *World
}

func (m mockRevocations) Has(_ context.Context, id string) (bool, error) {
	return m.world.Revoked[id], nil
}

// The mocks below accept the records that every change writes, and keep none.
type (
	mockNotices    struct{ ports.Notices }
	mockAudit      struct{ ports.AuditLog }
	mockEvents     struct{ ports.EventLog }
	mockWebhooks   struct{ ports.Webhooks }
	mockDeliveries struct{ ports.Deliveries }
	mockBus        struct{}
)

func (mockNotices) Append(context.Context, []ports.Notice) (int64, error)     { return 0, nil }
func (mockNotices) After(context.Context, int64, int) ([]ports.Notice, error) { return nil, nil }
func (mockNotices) Last(context.Context) (int64, error)                       { return 0, nil }
func (mockAudit) Append(context.Context, []audit.Event) error                 { return nil }
func (mockEvents) Append(context.Context, []event.Event) error                { return nil }
func (mockWebhooks) List(context.Context, string) ([]webhook.Webhook, error)  { return nil, nil }
func (mockDeliveries) Add(context.Context, []webhook.Delivery) error          { return nil }
func (mockBus) Publish(string, int64)                                         {}
func (mockBus) Subscribe(string, func(int64)) func()                          { return func() {} }

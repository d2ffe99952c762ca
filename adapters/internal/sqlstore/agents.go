package sqlstore

import (
	"context"
	"slices"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

type agentRow struct {
	bun.BaseModel `bun:"table:agents"`

	ID            string `bun:",pk"`
	WorkspaceID   string
	Name          string
	DisplayName   string
	Role          identity.Role
	Status        identity.Status
	Email         string `bun:",nullzero"`
	AgentType     string
	Version       string
	Capabilities  textList
	Owner         string
	DeploymentEnv string
	CreatedAt     millis
	UpdatedAt     millis
}

func newAgentRow(a identity.Agent) *agentRow {
	return &agentRow{
		ID: a.ID, WorkspaceID: a.WorkspaceID, Name: a.Name, DisplayName: a.DisplayName, Role: a.Role, Status: a.Status,
		Email: a.Email, AgentType: a.Type, Version: a.Version, Capabilities: a.Capabilities, Owner: a.Owner,
		DeploymentEnv: a.Environment, CreatedAt: toMillis(a.CreatedAt), UpdatedAt: toMillis(a.UpdatedAt),
	}
}

func (r agentRow) agent() identity.Agent {
	return identity.Agent{
		ID: r.ID, WorkspaceID: r.WorkspaceID, Name: r.Name, DisplayName: r.DisplayName, Role: r.Role, Status: r.Status,
		Profile: identity.Profile{
			Email: r.Email, Type: r.AgentType, Version: r.Version, Capabilities: r.Capabilities,
			Owner: r.Owner, Environment: r.DeploymentEnv,
		},
		CreatedAt: r.CreatedAt.time(), UpdatedAt: r.UpdatedAt.time(),
	}
}

type agents struct{ *Store }

func (s agents) Create(ctx context.Context, agent identity.Agent) error {
	created, err := s.insertNew(ctx, newAgentRow(agent))
	if err == nil && !created {
		return identity.ErrAgentExists
	}
	return err
}

func (s agents) Get(ctx context.Context, id string) (identity.Agent, error) {
	var row agentRow
	err := s.scan(ctx, s.selectByID(ctx, "id", id).Model(&row))
	return row.agent(), orMissing(err, identity.ErrAgentNotFound)
}

func (s agents) Find(ctx context.Context, workspaceID string, refs []string) ([]identity.Agent, error) {
	found := map[string]agentRow{}
	for chunk := range slices.Chunk(refs, chunkSize) {
		var rows []agentRow
		// Two selects, since with an OR SQLite reads the whole workspace.
		err := s.scan(ctx, s.db(ctx).NewRaw(`
			SELECT * FROM agents WHERE id IN (?0)
			UNION ALL SELECT * FROM agents WHERE workspace_id = ?1 AND name IN (?0)`, bun.List(chunk), workspaceID), &rows)
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			if row.WorkspaceID == workspaceID {
				found[row.ID] = row
			}
		}
	}
	list := make([]identity.Agent, 0, len(found))
	for _, row := range found {
		list = append(list, row.agent())
	}
	return list, nil
}

func (s agents) List(ctx context.Context, filter ports.AgentFilter, page ports.Page) ([]identity.Agent, int, error) {
	var rows []agentRow
	query := s.db(ctx).NewSelect().Model(&rows).Where("workspace_id = ?", filter.WorkspaceID).Order("id")
	whereSet(query, "email", filter.Email)
	whereSet(query, "owner", filter.Owner)
	whereSet(query, "agent_type", filter.Type)
	whereSet(query, "role", filter.Role)
	whereSet(query, "status", filter.Status)
	total, err := s.scanPage(ctx, query, page)
	return convert(rows, agentRow.agent), total, err
}

func (s agents) Update(ctx context.Context, agent identity.Agent) error {
	return s.exec(ctx, s.db(ctx).NewUpdate().Model(newAgentRow(agent)).WherePK())
}

package sqlstore

import (
	"context"
	"slices"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/identity"
)

type personRow struct {
	bun.BaseModel `bun:"table:people"`

	AgentID       string `bun:",pk"`
	Issuer        string `bun:",nullzero"`
	Subject       string `bun:",nullzero"`
	SessionsAfter string
}

type people struct{ *Store }

func (s people) Put(ctx context.Context, agentID string, person identity.Person) error {
	row := &personRow{AgentID: agentID, Issuer: person.Issuer, Subject: person.Subject, SessionsAfter: person.SessionsAfter}
	return s.exec(ctx, s.db(ctx).NewInsert().Model(row).On("CONFLICT (agent_id) DO UPDATE").Returning("NULL"))
}

func (s people) Find(ctx context.Context, agentIDs []string) (map[string]identity.Person, error) {
	found := map[string]identity.Person{}
	for ids := range slices.Chunk(agentIDs, chunkSize) {
		var rows []personRow
		if err := s.scan(ctx, s.selectByID(ctx, "agent_id", ids...).Model(&rows)); err != nil {
			return nil, err
		}
		for _, row := range rows {
			found[row.AgentID] = identity.Person{Issuer: row.Issuer, Subject: row.Subject, SessionsAfter: row.SessionsAfter}
		}
	}
	return found, nil
}

func (s people) BySubject(ctx context.Context, issuer, subject string) (id string, err error) {
	err = s.scan(ctx, s.db(ctx).NewRaw("SELECT agent_id FROM people WHERE issuer = ? AND subject = ?", issuer, subject), &id)
	return id, orMissing(err, identity.ErrAgentNotFound)
}

func (s people) ByEmail(ctx context.Context, email string) (ids []string, err error) {
	err = s.scan(ctx, s.db(ctx).NewRaw("SELECT id FROM people JOIN agents ON id = agent_id WHERE email = ? ORDER BY id", email), &ids)
	return ids, err
}

func (s people) Assign(ctx context.Context, personID, agentID string) (bool, error) {
	added, err := s.execCount(ctx, s.db(ctx).NewRaw(
		"INSERT INTO assigned_agents (person_id, agent_id) VALUES (?, ?) ON CONFLICT DO NOTHING", personID, agentID))
	return added > 0, err
}

func (s people) Unassign(ctx context.Context, personID, agentID string) (bool, error) {
	removed, err := s.execCount(ctx, s.db(ctx).NewRaw("DELETE FROM assigned_agents WHERE person_id = ? AND agent_id = ?", personID, agentID))
	return removed > 0, err
}

func (s people) Assigned(ctx context.Context, personID string) (ids []string, err error) {
	err = s.scan(ctx, s.db(ctx).NewRaw("SELECT agent_id FROM assigned_agents WHERE person_id = ? ORDER BY agent_id", personID), &ids)
	return ids, err
}

func (s people) RequiresPerson(ctx context.Context, workspaceID string) (bool, error) {
	requiring, err := s.count(ctx, s.db(ctx).NewSelect().Table("approval_policies").Where("workspace_id = ? AND require_person", workspaceID))
	return requiring > 0, err
}

func (s people) SetRequiresPerson(ctx context.Context, workspaceID string, required bool) error {
	return s.exec(ctx, s.db(ctx).NewRaw(`
		INSERT INTO approval_policies (workspace_id, require_person) VALUES (?, ?)
		ON CONFLICT (workspace_id) DO UPDATE SET require_person = excluded.require_person`, workspaceID, required))
}

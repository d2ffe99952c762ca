package porttest

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

func testAgents(t *testing.T, f fixture) {
	home := workspace.DefaultID
	first, second := f.newAgent(t, home, "first"), f.newAgent(t, home, "second")
	foreign := f.newAgent(t, f.newWorkspace(t).ID, "first")

	second.Role, second.Status, second.UpdatedAt = identity.RoleAdmin, identity.Suspended, stamp.Now()
	second.Profile = identity.Profile{
		Email: "second@example.com", Type: "router", Version: "1.0.0", Capabilities: []string{"a:b", awkwardText},
		Owner: awkwardText, Environment: "staging",
	}
	f.write(t, func(ctx context.Context) error { return f.Agents.Update(ctx, second) })
	for _, agent := range []identity.Agent{first, second} {
		stored, err := f.Agents.Get(t.Context(), agent.ID)
		require.NoError(t, err)
		assert.Equal(t, agent, stored)
	}
	_, err := f.Agents.Get(t.Context(), stamp.NewID())
	require.ErrorIs(t, err, identity.ErrAgentNotFound)

	found, err := f.Agents.Find(t.Context(), home, []string{"first", first.ID, second.ID, foreign.ID, awkwardText})
	require.NoError(t, err)
	assert.ElementsMatch(t, []identity.Agent{first, second}, found)

	for _, filter := range []ports.AgentFilter{
		{Email: second.Email}, {Owner: awkwardText}, {Type: "router"}, {Role: identity.RoleAdmin}, {Status: identity.Suspended},
	} {
		filter.WorkspaceID = home
		listed, total, err := f.Agents.List(t.Context(), filter, ports.Page{})
		require.NoError(t, err)
		assert.Equal(t, []identity.Agent{second}, listed, "%+v", filter)
		assert.Equal(t, 1, total)
	}
	listed, total, err := f.Agents.List(t.Context(), ports.AgentFilter{WorkspaceID: home}, ports.Page{Offset: 1, Limit: 5})
	require.NoError(t, err)
	assert.Equal(t, []identity.Agent{second}, listed)
	assert.Equal(t, 2, total)

	f.write(t, func(ctx context.Context) error {
		sameEmail := second
		sameEmail.ID, sameEmail.Name = stamp.NewID(), "third"
		require.ErrorIs(t, f.Agents.Create(ctx, sameEmail), identity.ErrAgentExists)
		sameEmail.Email = ""
		return f.Agents.Create(ctx, sameEmail) // the transaction goes on
	})

	var winners atomic.Int32
	f.race(t, 6, func(ctx context.Context, _ int) error {
		rival := first
		rival.ID, rival.Name = stamp.NewID(), "contested"
		if err := f.Agents.Create(ctx, rival); !errors.Is(err, identity.ErrAgentExists) {
			winners.Add(1)
			return err
		}
		return nil
	})
	assert.EqualValues(t, 1, winners.Load())
}

// Package porttest holds the conformance suites of the ports. An adapter that
// passes its port's suite can stand in for the built-in one.
package porttest

import (
	"context"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// Storage checks every storage port. open must return a new, migrated, empty database each time.
func Storage(t *testing.T, open func(t *testing.T) ports.Storage) {
	for name, suite := range map[string]func(*testing.T, fixture){
		"transactions": testTransactions,
		"facts":        testFacts,
		"notices":      testNotices,

		"workspaces":    testWorkspaces,
		"kill switches": testKillSwitches,
		"registrations": testRegistrations,
		"deletions":     testWorkspaceDeletion,

		"agents":       testAgents,
		"credentials":  testCredentials,
		"revocations":  testRevocations,
		"signing keys": testSigningKeys,
		"token usage":  testTokenUsage,

		"rooms":    testRooms,
		"members":  testMembers,
		"messages": testMessages,
		"search":   testSearch,
		"presence": testPresence,

		"audit log":        testAuditLog,
		"audit chain":      testAuditChain,
		"audit forwarding": testAuditForwarding,

		"proposals":       testProposals,
		"proposal lists":  testProposalLists,
		"event log":       testEventLog,
		"event order":     testEventOrder,
		"webhooks":        testWebhooks,
		"deliveries":      testDeliveries,
		"delivery claims": testDeliveryClaims,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			suite(t, fixture{open(t)})
		})
	}
}

// awkwardText has the characters that often break quoting, placeholders and encodings.
const awkwardText = "it's \"?\" ?0 $1 %_ \\' \\u0000 ; -- é 🙂\r\n\t "

// fixture is a store with shortcuts for the suites.
type fixture struct{ ports.Storage }

// write runs work in a transaction that must commit.
func (f fixture) write(t *testing.T, work func(ctx context.Context) error) {
	t.Helper()
	require.NoError(t, f.InTx(t.Context(), work))
}

// race runs work in count transactions at once, each of which must commit.
func (f fixture) race(t *testing.T, count int, work func(ctx context.Context, i int) error) {
	t.Helper()
	var racers sync.WaitGroup
	for i := range count {
		racers.Go(func() {
			assert.NoError(t, f.InTx(t.Context(), func(ctx context.Context) error { return work(ctx, i) }))
		})
	}
	racers.Wait()
}

// written runs a write that returns a value, in a transaction that must commit.
func written[T any](t *testing.T, f fixture, work func(ctx context.Context) (T, error)) (value T) {
	t.Helper()
	f.write(t, func(ctx context.Context) (err error) {
		value, err = work(ctx)
		return err
	})
	return value
}

func (f fixture) newWorkspace(t *testing.T) workspace.Workspace {
	t.Helper()
	w := workspace.Workspace{ID: stamp.NewID(), Name: awkwardText, Tier: 2, CreatedAt: stamp.Now()}
	require.True(t, written(t, f, func(ctx context.Context) (bool, error) { return f.Workspaces.Create(ctx, w) }))
	return w
}

func (f fixture) newAgent(t *testing.T, workspaceID, name string) identity.Agent {
	t.Helper()
	agent, err := identity.NewAgent(workspaceID, identity.Registration{Name: name, DisplayName: awkwardText})
	require.NoError(t, err)
	f.write(t, func(ctx context.Context) error { return f.Agents.Create(ctx, agent) })
	return agent
}

func (f fixture) newRoom(t *testing.T, workspaceID, slug string, members ...identity.Agent) messaging.Room {
	t.Helper()
	room, err := messaging.NewRoom(workspaceID, slug, awkwardText, 0, stamp.NewID())
	require.NoError(t, err)
	f.write(t, func(ctx context.Context) error {
		if err := f.Rooms.Create(ctx, room); err != nil {
			return err
		}
		for _, agent := range members {
			if _, err := f.Members.Add(ctx, []messaging.Member{room.Admit(agent.ID)}); err != nil {
				return err
			}
		}
		return nil
	})
	return room
}

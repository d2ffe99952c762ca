package porttest

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// People checks the optional port of that name. open is as for Storage.
func People(t *testing.T, open func(t *testing.T) ports.Storage) {
	f := fixture{open(t)}
	t.Run("accounts", func(t *testing.T) { testAccounts(t, f) })
	t.Run("assignments", func(t *testing.T) { testAssignments(t, f) })
	t.Run("approval policy", func(t *testing.T) { testApprovalPolicy(t, f) })
}

func testAccounts(t *testing.T, f fixture) {
	const email = "ada@example.com"
	var ids []string
	for range 3 {
		agent := f.newAgent(t, f.newWorkspace(t).ID, "ada")
		agent.Email = email
		f.write(t, func(ctx context.Context) error { return f.Agents.Update(ctx, agent) })
		ids = append(ids, agent.ID)
	}
	require.Error(t, f.People.Put(t.Context(), ids[0], identity.Person{}), "a write needs a transaction")
	for _, id := range ids[:2] {
		f.write(t, func(ctx context.Context) error { return f.People.Put(ctx, id, identity.Person{}) })
	}
	linked := identity.Person{Issuer: "https://login.example.com", Subject: awkwardText, SessionsAfter: "id"}
	f.write(t, func(ctx context.Context) error { return f.People.Put(ctx, ids[0], linked) })
	require.Error(t, f.InTx(t.Context(), func(ctx context.Context) error { return f.People.Put(ctx, ids[1], linked) }), "an account has one person")

	found, err := f.People.Find(t.Context(), ids)
	require.NoError(t, err)
	require.Equal(t, map[string]identity.Person{ids[0]: linked, ids[1]: {}}, found)
	people, err := f.People.ByEmail(t.Context(), email)
	require.NoError(t, err)
	require.Equal(t, ids[:2], people)
	id, err := f.People.BySubject(t.Context(), linked.Issuer, linked.Subject)
	require.NoError(t, err)
	require.Equal(t, ids[0], id)
	for _, account := range [][2]string{{"https://other.example.com", linked.Subject}, {linked.Issuer, "other"}, {"", ""}} {
		_, err = f.People.BySubject(t.Context(), account[0], account[1])
		require.ErrorIs(t, err, identity.ErrAgentNotFound)
	}
}

func testAssignments(t *testing.T, f fixture) {
	home := f.newWorkspace(t).ID
	ada, bob, coder, tester := f.newAgent(t, home, "ada").ID, f.newAgent(t, home, "bob").ID, f.newAgent(t, home, "coder").ID, f.newAgent(t, home, "tester").ID
	changes := func(change func(context.Context, string, string) (bool, error), personID, agentID string) bool {
		return written(t, f, func(ctx context.Context) (bool, error) { return change(ctx, personID, agentID) })
	}
	require.True(t, changes(f.People.Assign, ada, tester) && changes(f.People.Assign, ada, coder) && changes(f.People.Assign, bob, coder))
	require.False(t, changes(f.People.Assign, ada, coder))
	require.True(t, changes(f.People.Unassign, bob, coder))
	require.False(t, changes(f.People.Unassign, bob, coder))
	assigned, err := f.People.Assigned(t.Context(), ada)
	require.NoError(t, err)
	require.Equal(t, []string{coder, tester}, assigned)
	assigned, err = f.People.Assigned(t.Context(), bob)
	require.NoError(t, err)
	require.Empty(t, assigned)
}

func testApprovalPolicy(t *testing.T, f fixture) {
	home, other := f.newWorkspace(t).ID, f.newWorkspace(t).ID
	for _, required := range []bool{true, true, false} {
		f.write(t, func(ctx context.Context) error { return f.People.SetRequiresPerson(ctx, home, required) })
		for id, want := range map[string]bool{home: required, other: false} {
			got, err := f.People.RequiresPerson(t.Context(), id)
			require.NoError(t, err)
			require.Equal(t, want, got)
		}
	}
}

package porttest

import (
	"context"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/grant"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// Grants checks the optional port of that name. open is as for Storage.
func Grants(t *testing.T, open func(t *testing.T) ports.Storage) {
	f := fixture{open(t)}
	t.Run("grants", func(t *testing.T) { testGrants(t, f) })
	t.Run("clients", func(t *testing.T) { testClients(t, f) })
}

func (f fixture) newGrant(t *testing.T, person, agent identity.Agent) grant.Grant {
	t.Helper()
	credential, err := identity.NewCredential(identity.BrowserGrant, agent.WorkspaceID, agent.ID, identity.Principal{AgentID: person.ID}, time.Time{})
	require.NoError(t, err)
	g, _ := grant.Grant{
		ID: credential.ID, WorkspaceID: agent.WorkspaceID, AgentID: agent.ID, PersonID: person.ID, ParentID: stamp.NewID(), ClientID: "client",
		ClientName: awkwardText, RedirectURI: "redirect", Resource: "resource", Scopes: identity.MessagesRead | identity.TasksWrite, Challenge: "challenge",
	}.WithCode(stamp.Now())
	require.True(t, written(t, f, func(ctx context.Context) (bool, error) { return f.Credentials.Create(ctx, credential) }))
	require.Error(t, f.Grants.Put(t.Context(), g), "a write needs a transaction")
	f.write(t, func(ctx context.Context) error { return f.Grants.Put(ctx, g) })
	return g
}

func testGrants(t *testing.T, f fixture) {
	home := f.newWorkspace(t).ID
	ada, bob, coder := f.newAgent(t, home, "ada"), f.newAgent(t, home, "bob"), f.newAgent(t, home, "coder")
	used, own, bobs := f.newGrant(t, ada, coder), f.newGrant(t, ada, ada), f.newGrant(t, bob, coder)
	used.FamilyHash, used.RefreshHash, used.PreviousHash, used.Salt = "family", "refresh", "previous", "salt"
	used.RefreshedAt, used.ExpiresAt = stamp.Now(), stamp.Now().Add(time.Hour)
	f.write(t, func(ctx context.Context) error { return f.Grants.Put(ctx, used) })

	for key, find := range map[string]func(context.Context, string) (grant.Grant, error){
		used.ID: f.Grants.Get, used.CodeHash: f.Grants.ByCode, used.FamilyHash: f.Grants.ByFamily,
	} {
		found, err := find(t.Context(), key)
		require.NoError(t, err)
		require.Equal(t, used, found)
		_, err = find(t.Context(), "")
		require.ErrorIs(t, err, grant.ErrNotFound)
	}
	lists := func(agent identity.Agent, want ...grant.Grant) {
		t.Helper()
		found, err := f.Grants.Of(t.Context(), agent.ID)
		require.NoError(t, err)
		require.Equal(t, want, found)
	}
	lists(ada, used, own)
	lists(coder, used, bobs)
	for range 2 {
		f.write(t, func(ctx context.Context) error { return f.Grants.Delete(ctx, bobs.ID) })
	}
	lists(coder, used)
	f.write(t, func(ctx context.Context) error { return f.Grants.Prune(ctx, used.ExpiresAt) })
	lists(ada, used)
}

func testClients(t *testing.T, f fixture) {
	clients, now := make([]grant.Client, 5), stamp.Now()
	for i := range clients {
		clients[i] = grant.Client{ID: strconv.Itoa(i), Name: awkwardText, RedirectURIs: []string{"b", "a"}, ExpiresAt: now.Add(time.Duration(i) * time.Hour)}
		f.write(t, func(ctx context.Context) error { return f.Grants.PutClient(ctx, clients[i]) })
	}
	leaves := func(write func(context.Context) error, want ...grant.Client) {
		t.Helper()
		f.write(t, write)
		var left []grant.Client
		for _, client := range clients {
			if found, err := f.Grants.Client(t.Context(), client.ID); err == nil {
				left = append(left, found)
			} else {
				require.ErrorIs(t, err, grant.ErrClientNotFound)
			}
		}
		require.Equal(t, want, left)
	}
	clients[0].Used = true
	leaves(func(ctx context.Context) error { return f.Grants.PutClient(ctx, clients[0]) }, clients...)
	leaves(func(ctx context.Context) error { return f.Grants.TrimClients(ctx, 4) }, clients...)
	leaves(func(ctx context.Context) error { return f.Grants.TrimClients(ctx, 2) }, clients[0], clients[3], clients[4])
	leaves(func(ctx context.Context) error { return f.Grants.Prune(ctx, clients[4].ExpiresAt) }, clients[4])
}

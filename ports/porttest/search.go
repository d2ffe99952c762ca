package porttest

import (
	"context"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

func (f fixture) index(t *testing.T) {
	t.Helper()
	for more := true; more; {
		var err error
		more, err = f.Search.Index(t.Context())
		if !assert.NoError(t, err) { // not require: other goroutines call this too
			return
		}
	}
}

func testSearch(t *testing.T, f fixture) {
	home, elsewhere := workspace.DefaultID, f.newWorkspace(t).ID
	agent := f.newAgent(t, home, "reader")
	own, closed, foreign := f.newRoom(t, home, "own", agent), f.newRoom(t, home, "closed"), f.newRoom(t, elsewhere, "own")
	say := func(room messaging.Room, body string) messaging.Message {
		return f.say(t, room, agent.ID, messaging.Draft{Body: body})
	}
	long := strings.Repeat("é", 5000)
	deploy, cafe := say(own, "Deploy failed: see https://ci.example.com/run-42"), say(own, "Le CAFÉ n'est pas prêt 🙂 東京で会議 "+long)
	say(own, "?!")
	secret, other := say(closed, "deploy key"), say(foreign, "deploy now")
	f.index(t)

	for query, want := range map[ports.SearchQuery][]messaging.Message{
		{Text: "deploy"}:                         {other, secret, deploy},
		{Text: "deploy", WorkspaceID: home}:      {secret, deploy},
		{Text: "deploy", MemberID: agent.ID}:     {deploy},
		{Text: "deploy", RoomID: closed.ID}:      {secret},
		{Text: "FAILED, deploy! example.com 42"}: {deploy},
		{Text: "deploy OR café"}:                 {},
		{Text: `"cafe" (pret)*`}:                 {cafe},
		{Text: "東京 🙂"}:                           {cafe},
		{Text: long}:                             {cafe},
		{Text: `' & | ! :* \ " -`}:               {},
		{Text: awkwardText}:                      {},
	} {
		query.Limit = 9
		found, err := f.Search.Find(t.Context(), query)
		require.NoError(t, err)
		assert.Equal(t, want, found, "%.80s", query.Text)
	}

	t.Run("misses nothing that commits while it indexes", func(t *testing.T) {
		const writers, each = 4, 10
		var group sync.WaitGroup
		for i := range writers {
			roomID := []string{own.ID, closed.ID}[i%2]
			group.Go(func() {
				for range each {
					err := f.InTx(t.Context(), func(ctx context.Context) error {
						_, err := f.appendTo(ctx, []string{roomID}, agent.ID, messaging.Draft{Body: "raced"})
						return err
					})
					if assert.NoError(t, err) {
						f.index(t)
					}
				}
			})
		}
		group.Wait()
		found, err := f.Search.Find(t.Context(), ports.SearchQuery{Text: "raced", Limit: 100})
		require.NoError(t, err)
		assert.Len(t, found, writers*each)
	})
}

package contract_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func search(t *testing.T, client hubtest.Client, query ...string) hubtest.Messages {
	t.Helper()
	return ok[hubtest.Messages](client.Get(t, "/api/v1/search?"+hubtest.Query(query...)))
}

func awaitIndexed(t *testing.T, client hubtest.Client, text string, count int) {
	t.Helper()
	hubtest.Eventually(t, "the messages are indexed", func() bool { return len(search(t, client, "q", text).Messages) == count })
}

func TestSearchCoversOnlyRoomsTheCallerMayRead(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		open, closed := hub.NewRoom(t, ada, bob), hub.NewRoom(t, ada)
		word := strings.ReplaceAll(hubtest.Unique("word"), "-", "")
		older, secret, newer := ada.Send(t, open, word+" in the open"), ada.Send(t, closed, word+" in private"), ada.Send(t, open, "More on "+word+".")
		awaitIndexed(t, ada.Client, word, 3)

		assert.Equal(t, []hubtest.Message{newer, older}, search(t, bob.Client, "q", strings.ToUpper(word)).Messages)
		assert.Equal(t, hubtest.Messages{Messages: []hubtest.Message{newer}, HasMore: true}, search(t, bob.Client, "q", word, "limit", "1"))
		assert.Equal(t, []hubtest.Message{secret}, search(t, ada.Client, "q", word, "roomId", closed.Slug).Messages)
		assert.Equal(t, []hubtest.Message{secret}, search(t, ada.Client, "q", "private "+word).Messages)
		assert.Len(t, search(t, hub.NewAdmin(t).Client, "q", word).Messages, 3)
		bob.Get(t, "/api/v1/search?q=private&roomId="+closed.ID).Fails(http.StatusForbidden, "FORBIDDEN")

		hub.Admin.Delete(t, open.Path("/members/"+bob.ID)).Is(http.StatusNoContent)
		assert.Empty(t, search(t, bob.Client, "q", word).Messages)
		hub.Admin.Delete(t, closed.Path("")).Is(http.StatusNoContent)
		assert.Len(t, search(t, hub.Admin, "q", word).Messages, 2)
	})
}

func TestAnyTextIsAValidQuery(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada := hub.NewAgent(t)
		message := ada.Send(t, hub.NewRoom(t, ada), `The déploiement of "build-42" isn't NEAR done AND won't be: Привет`)
		awaitIndexed(t, ada.Client, "done", 1)
		for _, text := range []string{"déploiement", "привет", "build-42", `"build`, "isn't", "NEAR", "done AND", "(done)", "done:", "the"} {
			assert.Equal(t, []hubtest.Message{message}, search(t, ada.Client, "q", text).Messages, text)
		}
		for _, text := range []string{`"`, "'", `\`, "*", "%", "_", "-", "a & | ! b", "x:*", "NEAR(x y)", "🦀", strings.Repeat("long ", 200)} {
			assert.Empty(t, search(t, ada.Client, "q", text).Messages, text)
		}
		ada.Get(t, "/api/v1/search").Invalid("q")
		ada.Get(t, "/api/v1/search?q=a%00b").Invalid("q")
	})
}

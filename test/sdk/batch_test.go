package sdk_test

import (
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestSendAllSplitsByCountAndSizeAndSurvivesLostAnswers(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada := hub.NewAgent(t)
		room, requests := hub.NewRoom(t, ada), 0
		sdk := newClient(t, hub.URL, client.Bearer(ada.Token), tampering(func(_ *http.Request, forward func() (*http.Response, error)) (*http.Response, error) {
			response, err := forward()
			if requests++; err == nil && requests%2 == 1 {
				_ = response.Body.Close()
				return nil, io.ErrUnexpectedEOF
			}
			return response, err
		}).option())
		messages := make([]client.NewMessage, 120)
		for i := range messages {
			if messages[i].Body = strconv.Itoa(i); i >= 100 {
				messages[i].Body += strings.Repeat("🙂", 16000)
			}
		}
		sent, err := sdk.SendAll(t.Context(), room.Slug, messages)
		require.NoError(t, err)
		assert.Equal(t, 6, requests, "three batches, each sent twice")
		for i, message := range sent {
			require.EqualValues(t, i+1, message.Seq)
			require.Equal(t, messages[i].Body, message.Body)
		}
	})
}

func TestSendAllSaysWhichMessagesWereRefused(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada := hub.NewAgent(t)
		room := hub.NewRoom(t, ada)
		hub.Admin.Patch(t, room.Path(""), `{"maxAgentTurns":1}`).Is(http.StatusOK)
		sent, err := newClient(t, hub.URL, oauth(ada)).SendAll(t.Context(), room.ID, []client.NewMessage{{Body: "fits"}, {Body: "one too many"}})
		require.ErrorContains(t, err, "message 1: ")
		assert.Equal(t, client.CodeRoomPaused, client.ErrorCode(err))
		assert.Equal(t, "fits", sent[0].Body)
		assert.Zero(t, sent[1])
	})
}

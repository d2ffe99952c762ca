package wsconn

import (
	"context"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/gorilla/websocket"
	"github.com/stretchr/testify/require"
)

// Each batch is small enough for the writer pool, and the kernel's buffer fills in the middle of one, many times.
func TestShortBurstsSurviveAFullSocketAndPings(t *testing.T) {
	client, server := start(t, Options{}, echo).dial()
	random, sent, seen := rand.New(rand.NewPCG(1, 2)), [][]byte{}, 0
	impatient, cancel := context.WithCancel(t.Context())
	cancel()
	for range 10 {
		for server.Drained(impatient) == nil {
			sent = append(sent, numbered(len(sent), 100+random.IntN(maxDirectWrite/4)))
			server.Send(sent[len(sent)-1])
			time.Sleep(50 * time.Microsecond)
		}
		require.NoError(t, client.WriteControl(websocket.PingMessage, []byte("between frames"), time.Now().Add(patience)))
		for ; seen < len(sent); seen++ {
			require.Equal(t, string(sent[seen]), read(t, client))
		}
	}
}

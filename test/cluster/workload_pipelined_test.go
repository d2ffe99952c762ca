package cluster_test

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"
	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const (
	burstSize  = 8
	burstPause = burstSize * sendPause
)

func burst(sender string, number int) (messages []client.NewMessage) {
	for i := range burstSize {
		body := fmt.Sprintf("%s/%d/%d", sender, number, i)
		messages = append(messages, client.NewMessage{Body: body, ClientMessageID: body})
	}
	return messages
}

func (w *workload) sendBatches(t *testing.T, hub *client.Client) {
	for i := 0; !w.stopping.Load(); i++ {
		sent, err := hub.SendAll(t.Context(), w.rooms[i%len(w.rooms)].ID, burst("batch", i))
		if err != nil {
			assert.ErrorIs(t, err, context.Canceled, "a sender of batches gave up")
			return
		}
		w.locked(func() { w.history.acknowledged = append(w.history.acknowledged, sent...) })
		time.Sleep(burstPause)
	}
}

// sendPipelined sends each burst on a new socket, and repeats it until all of it is acknowledged.
func (w *workload) sendPipelined(t *testing.T, actor hubtest.Actor) {
	for i, repeated := 0, false; !w.stopping.Load(); time.Sleep(burstPause) {
		sent := pipeline(t, w.anyNode(), actor, w.rooms[i%len(w.rooms)], burst("socket", i))
		w.locked(func() { w.history.acknowledged = append(w.history.acknowledged, sent...) })
		if !repeated {
			assert.True(t, slices.IsSortedFunc(sent, func(a, b client.Message) int { return int(a.Seq - b.Seq) }), "stored out of order: %v", sent)
		}
		if repeated = len(sent) < burstSize; !repeated {
			i++
		}
	}
}

// pipeline returns the messages that were acknowledged.
func pipeline(t *testing.T, node *hubtest.Hub, actor hubtest.Actor, room hubtest.Room, messages []client.NewMessage) (sent []client.Message) {
	const timeout = 3 * time.Second
	dialer := websocket.Dialer{HandshakeTimeout: timeout}
	conn, response, err := dialer.Dial("ws"+strings.TrimPrefix(node.URL, "http")+"/agents", http.Header{"Authorization": {"Bearer " + actor.Token}})
	if err != nil {
		return nil
	}
	defer response.Body.Close()
	defer conn.Close()
	_ = conn.SetReadDeadline(time.Now().Add(timeout))
	for i, m := range messages {
		// A failed write shows as a failed read.
		_ = conn.WriteMessage(websocket.TextMessage, []byte(hubtest.JSON(
			`{"event":"message:send","id":?,"data":{"roomId":?,"body":?,"clientMessageId":?}}`, i+1, room.ID, m.Body, m.ClientMessageID)))
	}
	for acked := 0; acked < len(messages); {
		var frame struct {
			Ack  int
			Data struct {
				MessageID string
				Seq       int64
			}
		}
		if conn.ReadJSON(&frame) != nil {
			break
		}
		if frame.Ack == 0 {
			continue
		}
		acked++
		if assert.Equal(t, acked, frame.Ack, "acknowledged out of order") && frame.Data.Seq > 0 {
			sent = append(sent, client.Message{ID: frame.Data.MessageID, RoomID: room.ID, Seq: frame.Data.Seq, AuthorID: actor.ID, Body: messages[acked-1].Body})
		}
	}
	return sent
}

package live

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/domain/messaging"
)

// recorder is a Listener and its Format. It keeps what it is asked to encode.
type recorder struct {
	Listener
	updates []Update
}

func (r *recorder) Send(...[]byte) {}

func (r *recorder) Encode(update Update) []byte {
	r.updates = append(r.updates, update)
	return nil
}

func listeningHub() (*Hub, *recorder) {
	hub, listener := NewHub(nil), &recorder{}
	s := &stream{roomID: "room"}
	s.subscriptions = []*subscription{{session: &Session{listener: listener, format: listener}, stream: s, state: live}}
	hub.streams[s.roomID] = s
	return hub, listener
}

func TestAMessageErasedOnItsWayArrivesErased(t *testing.T) {
	hub, listener := listeningHub()
	secret := messaging.Message{ID: "id", RoomID: "room", Seq: 1, Draft: messaging.Draft{Body: "secret"}}
	erased := secret.Erased(time.Now())
	hub.Stage(map[string][]messaging.Message{"room": {secret}})
	hub.erase(erased)
	hub.erase(erased)
	hub.DeliverStaged("room")
	assert.Equal(t, []Update{MessageDeleted{"room", "id", 1, erased.DeletedAt}, NewMessage{erased}}, listener.updates)
}

func TestAGapThatRetentionLeftIsPassedOver(t *testing.T) {
	hub, listener := listeningHub()
	fifth := messaging.Message{RoomID: "room", Seq: 5}
	hub.Stage(map[string][]messaging.Message{"room": {fifth}})
	hub.DeliverStaged("room")
	assert.Empty(t, listener.updates, "only the database can say that the first four are gone")
	hub.deliver([]messaging.Message{fifth})
	assert.Equal(t, []Update{Truncated{"room", 5}, NewMessage{fifth}}, listener.updates)
}

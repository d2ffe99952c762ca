package contract_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// hears requires the socket's next messages to be those from one seq to another.
func hears(t *testing.T, socket *hubtest.Socket, from, to int) {
	t.Helper()
	for seq := from; seq <= to; seq++ {
		require.Equal(t, seq, socket.Message(t).Seq)
	}
}

func TestResumeReplaysWhatWasMissed(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		room, unlisted, forbidden := hub.NewRoom(t, ada, bob), hub.NewRoom(t, ada, bob), hub.NewRoom(t, ada)
		sendNumbered(t, ada, room, 5)
		sendNumbered(t, ada, unlisted, 1)
		sendNumbered(t, ada, forbidden, 1)
		bob.Post(t, room.Path("/read"), `{"seq":3}`).Is(http.StatusNoContent)
		bob.Post(t, unlisted.Path("/read"), `{"seq":1}`).Is(http.StatusNoContent)

		firstHeard := map[*hubtest.Socket]int{}
		for resume, first := range map[string]int{
			"unread": 4, room.ID + ":0": 1, room.Slug + ":2," + forbidden.ID + ":0": 3, room.ID + ":5": 6, room.ID + ":99": 6, "": 6,
		} {
			firstHeard[bob.Connect(t, wire, "resume", resume)] = first
		}
		ada.Send(t, room, "live")
		for socket, first := range firstHeard {
			hears(t, socket, first, 6)
			assert.Empty(t, socket.Pending("message:new"))
		}

		unreadable := bob.Dial(t, wire, bob.Handshake("resume", "yesterday"))
		assert.Contains(t, hubtest.Take[hubtest.Failure](t, unreadable, "error").Message, "resume")
	})
}

func TestAReplayRunsIntoLiveMessagesWithNoGapOrRepeat(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		const rounds, each = 6, 30
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		room := hub.NewRoom(t, ada, bob)
		sender := ada.Connect(t, hubtest.Plain)
		var listeners []*hubtest.Socket
		for range rounds {
			for range each {
				require.NoError(t, sender.Emit("message:send", `{"roomId":?,"body":"x"}`, room.ID))
			}
			listeners = append(listeners, bob.Connect(t, wire, "resume", room.ID+":0"))
		}
		sender.Call(t, "message:send", `{"roomId":?,"body":"last"}`, room.ID)
		for _, listener := range listeners {
			hears(t, listener, 1, rounds*each+1)
		}
	})
}

// TestABacklogFarBeyondASocketsQueue sends 12 MiB: more than the hub's 4 MiB and the kernel's buffers together.
func TestABacklogFarBeyondASocketsQueue(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		const backlog = 128
		heaviestBody := strings.Repeat("\x01", 16384) // 96 KiB once escaped, yet cheap to store
		hub := hubtest.Start(t, store)
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		room, other := hub.NewRoom(t, ada, bob), hub.NewRoom(t, ada, bob)
		stalled, healthy := bob.Connect(t, hubtest.SocketIO), ada.Connect(t, hubtest.Plain)
		wake := stalled.Stall(t)
		for seq := 1; seq <= backlog; seq++ {
			healthy.Call(t, "message:send", `{"roomId":?,"body":?}`, room.ID, heaviestBody)
			hears(t, healthy, seq, seq)
		}

		t.Run("a stalled reader is closed and has skipped nothing", func(t *testing.T) {
			wake()
			assert.False(t, stalled.Ended(t).Disconnected, "a stock client must be left to reconnect")
			received := len(stalled.Pending("message:new"))
			require.Less(t, received, backlog)
			hears(t, stalled, 1, received)
		})
		t.Run("a replay waits for its reader and arrives whole", func(t *testing.T) {
			socket := bob.Connect(t, hubtest.SocketIO, "resume", "unread")
			wake := socket.Stall(t)
			ada.Send(t, room, "live, during the replay")
			wake()
			hears(t, socket, 1, backlog+1)
		})
		t.Run("a member removed during a replay gets nothing more", func(t *testing.T) {
			socket := bob.Connect(t, hubtest.Plain, "resume", "unread")
			wake := socket.Stall(t)
			hub.Admin.Delete(t, room.Path("/members/"+bob.ID)).Is(http.StatusNoContent)
			wake()
			heard := 0
			for socket.Next(t, "message:new", "room:removed").Name == "message:new" {
				heard++
			}
			assert.Less(t, heard, backlog)
			assert.Equal(t, ada.Send(t, other, "elsewhere").ID, socket.Message(t).ID)
		})
	})
}

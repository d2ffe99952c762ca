package cluster_test

import (
	"net/http"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/pgtest"
)

// pair is a workspace as seen through two nodes. Things are done here, and must show there.
type pair struct {
	*access.World
	there *hubtest.Hub
}

// With -v, it logs how long each change took to cross.
func TestChangesReachTheOtherNode(t *testing.T) {
	eachBus(t, func(t *testing.T, bus busKind) {
		c := startCluster(t, 2, bus, pgtest.Database(t), append(access.Settings("up", "down"), "AGENTHUB_CHAT_TIMEOUT=2m")...)
		for _, state := range []string{"up", "down"} {
			if state == "down" {
				c.killBus(t)
			}
			p := pair{access.NewWorld(t, c.nodes[0], state), c.nodes[1]}
			t.Run("bus "+state, func(t *testing.T) {
				t.Run("messages", p.messagesHaveOneOrder)
				t.Run("presence", p.presenceSpansNodes)
				t.Run("members", p.membersChange)
				t.Run("inbox", p.inboxWakes)
				t.Run("events", p.eventStreamWakes)
				t.Run("chat", p.chatIsAnswered)
				t.Run("revocation", p.revocationCloses)
				t.Run("kill switch", p.killSwitchStops)
				t.Run("keys", p.keysRotate)
			})
		}
	})
}

func crossing(t *testing.T, await func()) {
	t.Helper()
	started := time.Now()
	await()
	t.Log("crossed in", time.Since(started).Round(time.Millisecond))
}

func (p pair) newAgent(t *testing.T) hubtest.Actor { return p.Hub.NewActor(t, p.ID, "agent") }

func (p pair) messagesHaveOneOrder(t *testing.T) {
	room, callers := p.Hub.NewRoom(t, p.Agent), []hubtest.Client{p.Agent.Client, p.there.As(p.Agent.Token)}
	here, there := callers[0].Connect(t, hubtest.Plain), callers[1].Connect(t, hubtest.SocketIO)
	var sends []func() hubtest.Response
	for i := range 12 {
		sends = append(sends, callers[i%2].Background(t, hubtest.Request{Method: http.MethodPost, Path: room.Path("/messages"), Body: `{"body":"x"}`}))
	}
	for _, await := range sends {
		await().Is(http.StatusCreated)
	}
	stored := p.Agent.History(t, room)
	require.Len(t, stored, len(sends))
	crossing(t, func() {
		for _, message := range stored {
			assert.Equal(t, message, here.Message(t))
			assert.Equal(t, message, there.Message(t))
		}
	})
}

func (p pair) presenceSpansNodes(t *testing.T) {
	ada, bob, eve := p.newAgent(t), p.newAgent(t), p.newAgent(t)
	room := p.Hub.NewRoom(t, ada, bob, eve)
	there := p.there.As(ada.Token)
	watcher := there.Connect(t, hubtest.SocketIO)
	nextPresence(t, watcher, room, ada, "online")

	first := bob.Connect(t, hubtest.Plain)
	crossing(t, func() { nextPresence(t, watcher, room, bob, "online") })
	assert.True(t, isConnected(t, there, bob))

	// Eve's coming shows that the watcher's node has heard of all that went before.
	second := p.there.As(bob.Token).Connect(t, hubtest.Plain)
	first.Call(t, "room:leave", `{"roomId":?}`, room.ID)
	eveSocket := eve.Connect(t, hubtest.Plain)
	nextPresence(t, watcher, room, eve, "online")
	second.Close()
	nextPresence(t, watcher, room, bob, "offline")
	assert.True(t, isConnected(t, there, bob), "he still has a socket, though it does not listen")

	first.Close()
	eveSocket.Close()
	crossing(t, func() { nextPresence(t, watcher, room, eve, "offline") })
	hubtest.Eventually(t, "the directory shows it", func() bool { return !isConnected(t, there, bob) })
}

func nextPresence(t *testing.T, watcher *hubtest.Socket, room hubtest.Room, agent hubtest.Actor, status string) {
	t.Helper()
	require.Equal(t, hubtest.Presence{AgentID: agent.ID, RoomID: room.ID, Status: status}, hubtest.Take[hubtest.Presence](t, watcher, "presence:update"))
}

// isConnected reports whether the directory sees the agent at this moment. It is online for a minute longer.
func isConnected(t *testing.T, caller hubtest.Client, agent hubtest.Actor) bool {
	type peer struct {
		ID         string
		Online     bool
		LastSeenAt time.Time
	}
	asked := time.Now().Truncate(time.Millisecond)
	for _, listed := range hubtest.Read[[]peer](caller.Get(t, "/api/v1/directory"), http.StatusOK) {
		if listed.ID == agent.ID {
			return listed.Online && !listed.LastSeenAt.Before(asked)
		}
	}
	t.Fatal("the agent is not in the directory")
	return false
}

func (p pair) membersChange(t *testing.T) {
	bob := p.newAgent(t)
	socket := p.there.As(bob.Token).Connect(t, hubtest.SocketIO)
	p.Admin.Post(t, p.Room.Path("/members"), `{"agentId":?}`, bob.ID).Is(http.StatusCreated)
	crossing(t, func() { socket.Next(t, "room:added") })
	assert.Equal(t, p.Admin.Send(t, p.Room, "welcome"), socket.Message(t))

	p.Admin.Delete(t, p.Room.Path("/members/"+bob.ID)).Is(http.StatusNoContent)
	p.Admin.Send(t, p.Room, "after he left")
	crossing(t, func() { socket.Next(t, "room:removed") })
	socket.Fails(t, "FORBIDDEN", "message:send", `{"roomId":?,"body":"x"}`, p.Room.ID)
	assert.Empty(t, socket.Pending("message:new"))
}

func (p pair) inboxWakes(t *testing.T) {
	bob := p.newAgent(t)
	room := p.Hub.NewRoom(t, p.Agent, bob)
	await := p.there.As(bob.Token).Background(t, get("/api/v1/inbox?wait=60"))
	assert.Empty(t, hubtest.Read[hubtest.Messages](p.there.As(bob.Token).Get(t, "/api/v1/inbox?wait=1"), http.StatusOK).Messages)
	p.Agent.Send(t, room, "wake up")
	crossing(t, func() {
		assert.Equal(t, []string{"wake up"}, hubtest.Read[hubtest.Messages](await(), http.StatusOK).Bodies())
	})
}

func (p pair) eventStreamWakes(t *testing.T) {
	type page struct{ Events []struct{ EntityID string } }
	outsider, path := p.there.As(p.StaticToken().Token), "/api/v1/public/workspaces/"+p.ID+"/events/stream?eventType=MESSAGE_MENTIONED"
	await := outsider.Background(t, get(path+"&wait=60"))
	assert.Empty(t, hubtest.Read[page](outsider.Get(t, path+"&wait=1"), http.StatusOK).Events)
	sent := hubtest.Read[hubtest.Message](p.Admin.Post(t, p.Room.Path("/messages"), `{"body":"x","mentions":[?]}`, p.Agent.ID), http.StatusCreated)
	crossing(t, func() {
		events := hubtest.Read[page](await(), http.StatusOK).Events
		require.Len(t, events, 1)
		assert.Equal(t, sent.ID, events[0].EntityID)
	})
}

func (p pair) chatIsAnswered(t *testing.T) {
	p.Admin.Post(t, "/api/v1/rooms", `{"slug":"public-chat","name":"Chat","members":[?]}`, p.Agent.ID).Is(http.StatusCreated)
	socket := p.Agent.Connect(t, hubtest.Plain)
	await := p.there.As(p.StaticToken().Token).Background(t,
		hubtest.Request{Method: http.MethodPost, Path: "/api/v1/public/chat", Body: hubtest.JSON(`{"workspaceId":?,"message":"Anyone?"}`, p.ID)})
	question := socket.Message(t)
	socket.Call(t, "message:send", `{"roomId":?,"body":"Me","replyTo":?}`, question.RoomID, question.ID)
	crossing(t, func() { assert.Equal(t, "Me", hubtest.Read[struct{ Answer string }](await(), http.StatusOK).Answer) })
}

func (p pair) revocationCloses(t *testing.T) {
	bob := p.newAgent(t)
	there := p.there.As(bob.Token)
	socket := there.Connect(t, hubtest.SocketIO)
	p.Admin.Delete(t, bob.Credential.Path("")).Is(http.StatusNoContent)
	crossing(t, func() { socket.Refused(t) })
	there.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
}

func (p pair) killSwitchStops(t *testing.T) {
	there := p.there.As(p.Agent.Token)
	there.Get(t, "/rooms").Is(http.StatusOK)
	for _, status := range []int{http.StatusForbidden, http.StatusOK} {
		p.Admin.Post(t, "/api/v1/workspaces/"+p.ID+"/agent/kill-switch", `{"enabled":?}`, status == http.StatusOK).Is(http.StatusOK)
		crossing(t, func() { awaitStatus(t, there, "/rooms", status) })
	}
}

func (p pair) keysRotate(t *testing.T) {
	old := p.there.As(p.Agent.Token)
	old.Get(t, "/api/v1/me").Is(http.StatusOK)
	key := hubtest.Read[struct{ Kid string }](p.Hub.Admin.Post(t, "/api/v1/keys/rotate", `{"immediate":true}`), http.StatusOK)
	p.there.As(p.Hub.Grant(t, p.Agent.Credential).Token).Get(t, "/api/v1/me").Is(http.StatusOK)
	crossing(t, func() { awaitStatus(t, old, "/api/v1/me", http.StatusUnauthorized) })
	assert.Regexp(t, regexp.QuoteMeta(key.Kid), string(p.there.As("").Get(t, "/.well-known/jwks.json").Body))
	p.Hub.As(p.there.Grant(t, p.Agent.Credential).Token).Get(t, "/api/v1/me").Is(http.StatusOK)
}

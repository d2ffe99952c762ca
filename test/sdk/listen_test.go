package sdk_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestListenStartsWhereAsked(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		room, other := hub.NewRoom(t, ada, bob), hub.NewRoom(t, ada, bob)
		for _, body := range []string{"1", "2", "3"} {
			ada.Send(t, room, body)
		}
		ada.Send(t, other, "elsewhere")
		sdk := newClient(t, hub.URL, oauth(bob))
		require.NoError(t, sdk.MarkRead(t.Context(), room.Slug, 1))

		fromNow := listen(t, sdk, client.ListenOptions{})
		unread := listen(t, sdk, client.ListenOptions{Unread: true})
		after := listen(t, sdk, client.ListenOptions{After: map[string]int64{strings.ToUpper(room.ID): 2}})
		ada.Send(t, room, "4")

		fromNow.expect(t, room, "4")
		unread.expect(t, room, "2", "3", "4")
		after.expect(t, room, "3", "4")
		after.expect(t, other, "elsewhere")
	})
}

func TestListenCatchesUpOnEveryKindOfRooms(t *testing.T) {
	for name, options := range map[string]client.ListenOptions{"from now": {}, "unread": {Unread: true}} {
		t.Run(name, func(t *testing.T) {
			hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
				ada, bob := hub.NewAgent(t), hub.NewAgent(t)
				busy, silent, left := hub.NewRoom(t, ada, bob), hub.NewRoom(t, ada, bob), hub.NewRoom(t, ada, bob)
				joinedLive, joinedAway := hub.NewRoom(t, ada), hub.NewRoom(t, ada)
				ada.Send(t, joinedLive, "before joining")
				ada.Send(t, joinedAway, "before joining")
				network := &cable{}
				heard := listen(t, newClient(t, hub.URL, oauth(bob), network.option()), options)
				addMember(t, hub, joinedLive, bob)
				for _, room := range []hubtest.Room{busy, left, joinedLive} {
					ada.Send(t, room, "live")
					heard.expect(t, room, "live")
				}

				network.cut(true)
				addMember(t, hub, joinedAway, bob)
				hub.Admin.Delete(t, left.Path("/members/"+bob.ID)).Is(204)
				for _, room := range []hubtest.Room{busy, silent, left, joinedLive, joinedAway} {
					ada.Send(t, room, "missed")
				}
				network.cut(false)

				heard.expect(t, busy, "live", "missed")
				heard.expect(t, joinedLive, "live", "missed")
				heard.expect(t, silent, "missed")
				heard.expect(t, joinedAway, "missed")
				assert.Equal(t, []string{"live"}, heard.in(left))
			})
		})
	}
}

func TestListenResumesMoreRoomsThanFitInAURL(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	ada := hub.NewAgent(t)
	rooms := make([]hubtest.Room, 105)
	for i := range rooms {
		rooms[i] = hub.NewRoom(t, ada)
	}
	network := &cable{}
	heard := listen(t, newClient(t, hub.URL, oauth(ada), network.option()), client.ListenOptions{})

	network.cut(true)
	for _, room := range rooms {
		ada.Send(t, room, room.Slug)
	}
	network.cut(false)

	for _, room := range rooms {
		heard.expect(t, room, room.Slug)
	}
}

func TestListenEnds(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada := hub.NewAgent(t)
		room, sdk := hub.NewRoom(t, ada), newClient(t, hub.URL, oauth(ada))
		hub.Admin.Send(t, room, "hello")
		unread := client.ListenOptions{Unread: true}

		// Even an error that Listen would outlast, were it its own.
		failure := fmt.Errorf("handler: %w", &client.Error{Status: 503})
		require.Equal(t, failure, sdk.Listen(t.Context(), unread, func(client.Message) error { return failure }))

		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		require.ErrorIs(t, sdk.Listen(ctx, unread, func(client.Message) error { cancel(); return nil }), context.Canceled)

		renewing, fixed := listen(t, sdk, unread), listen(t, newClient(t, hub.URL, client.Bearer(ada.Token)), unread)
		hub.Admin.Delete(t, ada.Credential.Path("")).Is(204)
		assert.Equal(t, "UNAUTHORIZED", client.ErrorCode(<-renewing.ended))
		assert.Equal(t, "AUTH_FAILED", client.ErrorCode(<-fixed.ended))
	})
}

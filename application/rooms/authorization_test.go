package rooms_test

import (
	"context"
	"testing"

	"github.com/agenthub-go/agenthub/application/internal/apptest"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// room is the one stored room. Ada is its only member.
var room = messaging.Room{ID: stamp.NewID(), WorkspaceID: apptest.Home, Slug: "general", Name: "General"}

type (
	mockRooms    struct{ ports.Rooms }
	mockMembers  struct{ ports.Members }
	mockMessages struct{ ports.Messages }
	mockMetrics  struct{}
)

func (mockRooms) Find(context.Context, []string) ([]messaging.Room, error) {
	return []messaging.Room{room}, nil
}
func (mockRooms) Lock(context.Context, string) (messaging.Room, error) { return room, nil }
func (mockRooms) Delete(context.Context, string) error                 { return nil }

func (mockRooms) BySlug(context.Context, string, string) (messaging.Room, error) {
	return messaging.Room{}, messaging.ErrRoomNotFound
}

func (mockMembers) OfRooms(context.Context, ...string) ([]messaging.Member, error) {
	return []messaging.Member{room.Admit(apptest.Ada.AgentID)}, nil
}

func (mockMessages) Before(context.Context, string, int64, int) ([]messaging.Message, error) {
	return nil, nil
}

func (mockMessages) LockHeads(context.Context, []string) (map[string]messaging.Head, error) {
	return map[string]messaging.Head{room.ID: {}}, nil
}

func (mockMessages) Sent(context.Context, []messaging.SendKey) ([]messaging.Message, error) {
	return nil, nil
}

func (mockMessages) Append(context.Context, []messaging.Message, map[string]messaging.Head, map[string]messaging.Head) error {
	return nil
}

func (mockMetrics) MessageSent(string) {}

func newService(w *apptest.World) *rooms.Service {
	w.Store.Rooms, w.Store.Members, w.Store.Messages = mockRooms{}, mockMembers{}, mockMessages{}
	return rooms.New(w.Store, w.Bus, w.Authority, w.Feed, w.Journal, mockMetrics{}, w.Logger)
}

func TestOnlyAMemberMaySend(t *testing.T) {
	apptest.Check(t, func(ctx context.Context, w *apptest.World, caller identity.Principal) error {
		_, err := newService(w).Send(ctx, caller, room.ID, messaging.Draft{Body: "hello"})
		return err
	}, map[string]apptest.Case{
		"a member":                  {Caller: apptest.Ada},
		"without messages:write":    {Caller: apptest.Without(apptest.Ada, identity.MessagesWrite), Want: identity.ErrInsufficientScope},
		"another agent":             {Caller: apptest.Bob, Want: messaging.ErrNotMember},
		"an admin":                  {Caller: apptest.Admin, Want: messaging.ErrNotMember},
		"another workspace's admin": {Caller: apptest.OtherAdmin, Want: messaging.ErrRoomNotFound},
	})
}

func TestWhoMayReadTheHistory(t *testing.T) {
	apptest.Check(t, func(ctx context.Context, w *apptest.World, caller identity.Principal) error {
		_, err := newService(w).History(ctx, caller, room.ID, rooms.HistoryQuery{})
		return err
	}, map[string]apptest.Case{
		"a member":                  {Caller: apptest.Ada},
		"an admin":                  {Caller: apptest.Admin},
		"an operator":               {Caller: apptest.Operator},
		"without messages:read":     {Caller: apptest.Without(apptest.Admin, identity.MessagesRead), Want: identity.ErrInsufficientScope},
		"another agent":             {Caller: apptest.Bob, Want: messaging.ErrNotMember},
		"another workspace's admin": {Caller: apptest.OtherAdmin, Want: messaging.ErrRoomNotFound},
	})
}

func TestOnlyAnAdminMayDeleteARoom(t *testing.T) {
	apptest.Check(t, func(ctx context.Context, w *apptest.World, caller identity.Principal) error {
		return newService(w).Delete(ctx, caller, room.ID)
	}, map[string]apptest.Case{
		"an admin":                  {Caller: apptest.Admin},
		"without admin:write":       {Caller: apptest.Without(apptest.Admin, identity.AdminWrite), Want: identity.ErrInsufficientScope},
		"a member":                  {Caller: apptest.Ada, Want: identity.ErrForbidden},
		"another workspace's admin": {Caller: apptest.OtherAdmin, Want: messaging.ErrRoomNotFound},
	})
}

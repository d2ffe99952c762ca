package roster

import (
	"context"
	"errors"
	"slices"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// Find returns a room that the caller's token reaches, by its id, or by its slug in the caller's workspace.
func (c *Cache) Find(ctx context.Context, caller identity.Principal, ref string) (*Roster, error) {
	room, err := c.find(ctx, caller, ref)
	if err == nil && !caller.Reaches(room.ID) {
		return nil, identity.ErrConfined
	}
	return room, err
}

func (c *Cache) find(ctx context.Context, caller identity.Principal, ref string) (*Roster, error) {
	if ref = messaging.RoomRef(ref); ref == "" {
		return nil, fault.Field("roomId", "is required")
	}
	if stamp.IsID(ref) {
		room, err := c.rosters.Get(ctx, ref)
		if err == nil && caller.Sees(room.WorkspaceID) {
			return room, nil
		}
		if err != nil && !errors.Is(err, messaging.ErrRoomNotFound) {
			return nil, err
		}
	}
	if !identity.IsName(ref) {
		return nil, messaging.ErrRoomNotFound
	}
	key := ref + "@" + caller.WorkspaceID
	for retried := false; ; retried = true {
		id, err := c.idBySlug.Get(ctx, key)
		if err != nil {
			return nil, err
		}
		room, err := c.rosters.Get(ctx, id)
		if retried || !errors.Is(err, messaging.ErrRoomNotFound) {
			return room, err
		}
		c.idBySlug.Forget(key) // the room was deleted, and another may have its slug
	}
}

// AsMember returns a room of which the caller is a member.
func (c *Cache) AsMember(ctx context.Context, caller identity.Principal, ref string) (*Roster, error) {
	room, err := c.Find(ctx, caller, ref)
	if err != nil || room.Has(caller.AgentID) {
		return room, err
	}
	if room, err = c.Refreshed(ctx, room); err == nil && !room.Has(caller.AgentID) {
		return nil, messaging.ErrNotMember
	}
	return room, err
}

// Refreshed is called before refusing someone as a non-member: another node may have added them a moment ago.
func (c *Cache) Refreshed(ctx context.Context, room *Roster) (*Roster, error) {
	if err := c.feed.Sync(ctx); err != nil {
		return nil, err
	}
	return c.rosters.Get(ctx, room.ID)
}

// AsReader returns a room that the caller may read: its own, or with admin:read any that it sees.
func (c *Cache) AsReader(ctx context.Context, caller identity.Principal, ref string) (*Roster, error) {
	if ReadsAll(caller) {
		return c.Find(ctx, caller, ref)
	}
	return c.AsMember(ctx, caller, ref)
}

// ReadsAll reports whether the caller may read rooms of which it is not a member.
func ReadsAll(caller identity.Principal) bool { return caller.Scopes().Has(identity.AdminRead) }

// Memberships reads from the store those of the caller's rooms that its token reaches.
func Memberships(ctx context.Context, members ports.Members, caller identity.Principal) ([]ports.Membership, error) {
	memberships, err := members.OfAgent(ctx, caller.AgentID)
	return slices.DeleteFunc(memberships, func(m ports.Membership) bool { return !caller.Reaches(m.Room.ID) }), err
}

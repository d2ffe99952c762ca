// Package roster finds rooms and their members, from a cache that notices keep current.
package roster

import (
	"cmp"
	"context"
	"strings"
	"sync/atomic"

	"github.com/agenthub-go/agenthub/application/internal/batch"
	"github.com/agenthub-go/agenthub/application/internal/cache"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

// Roster is a room and its members as cached, so that sending runs no query. Its Head is not kept current.
type Roster struct {
	messaging.Room
	// JoinedSeq holds every member, by agent id.
	JoinedSeq map[string]int64
	// idByName is loaded when a message first has an @name.
	idByName atomic.Pointer[map[string]string]
}

// Has reports whether the agent is a member.
func (r *Roster) Has(agentID string) bool {
	_, ok := r.JoinedSeq[agentID]
	return ok
}

// Cache holds the rosters of the rooms in use.
type Cache struct {
	store    ports.Storage
	feed     *journal.Feed
	rosters  *cache.Cache[*Roster]
	idBySlug *cache.Cache[string]
	loads    *batch.Queue[*rosterLoad]
}

// New returns a cache that follows the feed.
func New(store ports.Storage, feed *journal.Feed) *Cache {
	c := &Cache{store: store, feed: feed}
	c.rosters = cache.New(c.loadRoster)
	c.idBySlug = cache.New(c.loadRoomID)
	c.loads = batch.NewQueue(c.loadRosters)
	feed.Follow(c.follow)
	return c
}

// Get returns a room by its id, whoever asks.
func (c *Cache) Get(ctx context.Context, roomID string) (*Roster, error) {
	return c.rosters.Get(ctx, roomID)
}

func (c *Cache) follow(_ context.Context, notices []ports.Notice) error {
	for _, notice := range notices {
		switch notice.Kind {
		case ports.RoomChanged:
			c.rosters.Forget(notice.Subject)
		case ports.EverythingChanged:
			c.rosters.Clear()
		default:
		}
	}
	return nil
}

// rosterLoad is a cache miss, waiting to share its queries. Its roster stays nil if there is no such room.
type rosterLoad struct {
	roomID string
	roster *Roster
}

// loadRoster reads in batches, since after a restart every busy room misses the cache at once.
func (c *Cache) loadRoster(_ context.Context, roomID string) (*Roster, error) {
	load := &rosterLoad{roomID: roomID}
	if err := c.loads.Do(load); err != nil || load.roster == nil {
		return nil, cmp.Or[error](err, messaging.ErrRoomNotFound)
	}
	return load.roster, nil
}

func (c *Cache) loadRosters(loads []*rosterLoad) error {
	ctx, ids := context.Background(), make([]string, len(loads))
	for i, load := range loads {
		ids[i] = load.roomID
	}
	rooms, err := c.store.Rooms.Find(ctx, ids)
	if err != nil {
		return err
	}
	if err := SetOwners(ctx, c.store, rooms); err != nil {
		return err
	}
	rosters := make(map[string]*Roster, len(rooms))
	for _, room := range rooms {
		rosters[room.ID] = &Roster{Room: room, JoinedSeq: map[string]int64{}}
	}
	members, err := c.store.Members.OfRooms(ctx, ids...)
	for _, member := range members {
		if r := rosters[member.RoomID]; r != nil {
			r.JoinedSeq[member.AgentID] = member.JoinedSeq
		}
	}
	for _, load := range loads {
		load.roster = rosters[load.roomID]
	}
	return err
}

func (c *Cache) loadRoomID(ctx context.Context, slugAtWorkspace string) (string, error) {
	slug, workspaceID, _ := strings.Cut(slugAtWorkspace, "@")
	room, err := c.store.Rooms.BySlug(ctx, workspaceID, slug)
	return room.ID, err
}

// SetOwners fills in the OwnerID of rooms that were read from the store.
func SetOwners(ctx context.Context, store ports.Storage, rooms []messaging.Room) error {
	if store.OwnedRooms == nil {
		return nil
	}
	ids := make([]string, len(rooms))
	for i, room := range rooms {
		ids[i] = room.ID
	}
	owners, err := store.OwnedRooms.Owners(ctx, ids)
	for i := range rooms {
		rooms[i].OwnerID = owners[rooms[i].ID]
	}
	return err
}

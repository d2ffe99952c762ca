package rooms

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// roster is a room and its members as cached, so that sending runs no query. Its Head is not kept current.
type roster struct {
	messaging.Room
	// joinedSeq holds every member, by agent id.
	joinedSeq map[string]int64
}

func (r *roster) has(agentID string) bool {
	_, ok := r.joinedSeq[agentID]
	return ok
}

// rosterLoad is a cache miss, waiting to share its queries. Its roster stays nil if there is no such room.
type rosterLoad struct {
	roomID string
	roster *roster
}

// loadRoster reads in batches, since after a restart every busy room misses the cache at once.
func (s *Service) loadRoster(_ context.Context, roomID string) (*roster, error) {
	load := &rosterLoad{roomID: roomID}
	if err := s.loads.Do(load); err != nil || load.roster == nil {
		return nil, cmp.Or[error](err, messaging.ErrRoomNotFound)
	}
	return load.roster, nil
}

func (s *Service) loadRosters(loads []*rosterLoad) error {
	ctx, ids := context.Background(), make([]string, len(loads))
	for i, load := range loads {
		ids[i] = load.roomID
	}
	rooms, err := s.store.Rooms.Find(ctx, ids)
	if err != nil {
		return err
	}
	rosters := make(map[string]*roster, len(rooms))
	for _, room := range rooms {
		rosters[room.ID] = &roster{Room: room, joinedSeq: map[string]int64{}}
	}
	members, err := s.store.Members.OfRooms(ctx, ids...)
	for _, member := range members {
		if r := rosters[member.RoomID]; r != nil {
			r.joinedSeq[member.AgentID] = member.JoinedSeq
		}
	}
	for _, load := range loads {
		load.roster = rosters[load.roomID]
	}
	return err
}

func (s *Service) loadRoomID(ctx context.Context, slugAtWorkspace string) (string, error) {
	slug, workspaceID, _ := strings.Cut(slugAtWorkspace, "@")
	room, err := s.store.Rooms.BySlug(ctx, workspaceID, slug)
	return room.ID, err
}

// find returns a room by its id, or by its slug in the caller's workspace.
func (s *Service) find(ctx context.Context, caller identity.Principal, ref string) (*roster, error) {
	if ref = stamp.Canonical(ref); ref == "" {
		return nil, fault.Field("roomId", "is required")
	}
	if stamp.IsID(ref) {
		room, err := s.rosters.Get(ctx, ref)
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
		id, err := s.idBySlug.Get(ctx, key)
		if err != nil {
			return nil, err
		}
		room, err := s.rosters.Get(ctx, id)
		if retried || !errors.Is(err, messaging.ErrRoomNotFound) {
			return room, err
		}
		s.idBySlug.Forget(key) // the room was deleted, and another may have its slug
	}
}

// asMember returns a room of which the caller is a member.
func (s *Service) asMember(ctx context.Context, caller identity.Principal, ref string) (*roster, error) {
	room, err := s.find(ctx, caller, ref)
	if err != nil || room.has(caller.AgentID) {
		return room, err
	}
	if room, err = s.refreshed(ctx, room); err == nil && !room.has(caller.AgentID) {
		return nil, messaging.ErrNotMember
	}
	return room, err
}

// refreshed is asked before refusing someone as a non-member: another node may have added them a moment ago.
func (s *Service) refreshed(ctx context.Context, room *roster) (*roster, error) {
	if err := s.feed.Sync(ctx); err != nil {
		return nil, err
	}
	return s.rosters.Get(ctx, room.ID)
}

// asReader returns a room that the caller may read: its own, or with admin:read any that it sees.
func (s *Service) asReader(ctx context.Context, caller identity.Principal, ref string) (*roster, error) {
	if readsAll(caller) {
		return s.find(ctx, caller, ref)
	}
	return s.asMember(ctx, caller, ref)
}

func readsAll(caller identity.Principal) bool { return caller.Scopes().Has(identity.AdminRead) }

// follow applies changes of rooms and members to the cache and to open sessions.
func (s *Service) follow(ctx context.Context, notices []ports.Notice) error {
	for _, notice := range notices {
		switch notice.Kind {
		case ports.RoomChanged:
			s.rosters.Forget(notice.Subject)
			if err := s.reseat(ctx, notice.Subject); err != nil {
				return err
			}
		case ports.EverythingChanged:
			s.rosters.Clear()
			s.hub.endAll(fault.ErrUnavailable)
		default:
		}
	}
	return nil
}

func (s *Service) reseat(ctx context.Context, roomID string) error {
	s.seating.Lock()
	defer s.seating.Unlock()
	if s.hub.empty() {
		return nil
	}
	room, err := s.rosters.Get(ctx, roomID)
	if errors.Is(err, messaging.ErrRoomNotFound) {
		room, err = &roster{Room: messaging.Room{ID: roomID}}, nil
	}
	if err == nil {
		s.hub.reseat(room)
	}
	return err
}

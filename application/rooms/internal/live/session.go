package live

import (
	"context"

	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

// visibility says whether a session counts as its agent being there.
type visibility bool

const (
	visible visibility = true
	hidden  visibility = false
)

// Session is one listener's subscription to all its agent's rooms.
type Session struct {
	service    *Service
	caller     identity.Principal
	listener   Listener
	format     Format
	visibility visibility
	// cannotRead marks a token without messages:read, which may connect but receives nothing.
	cannotRead    bool
	hearsPresence bool

	// The hub's lock guards the rest.
	subscriptions map[string]*subscription
	closed        bool
	stopWatch     func()
	stopReplay    context.CancelFunc
}

// Listen opens a session for an agent: a Hello, then what it missed according to
// resume, then everything as it comes. A kill switch only delays what it missed. The
// session lasts until Close, or until the listener is told that it has Ended.
func (s *Service) Listen(ctx context.Context, caller identity.Principal, resume messaging.Resume, listener Listener) (*Session, error) {
	return s.open(ctx, caller, resume, listener, visible)
}

func (s *Service) open(ctx context.Context, caller identity.Principal, resume messaging.Resume, listener Listener, v visibility) (*Session, error) {
	caller, err := s.authority.Current(ctx, caller)
	if err != nil {
		return nil, err
	}
	if err := caller.Need(0); err != nil {
		return nil, err
	}
	choice, chooses := listener.(interface{ IgnoresPresence() bool })
	session := &Session{
		service: s, caller: caller, listener: listener, format: listener.Format(), visibility: v,
		cannotRead: !caller.Scopes().Has(identity.MessagesRead), subscriptions: map[string]*subscription{},
		hearsPresence: v == visible && (!chooses || !choice.IgnoresPresence()),
	}
	select {
	case s.openSlots <- struct{}{}:
		defer func() { <-s.openSlots }()
	case <-ctx.Done():
		return nil, fault.ErrUnavailable.Because(ctx.Err())
	}
	s.membersMu.RLock()
	defer s.membersMu.RUnlock()
	var memberships []ports.Membership
	if !session.cannotRead {
		if memberships, err = roster.Memberships(ctx, s.store.Members, caller); err != nil {
			return nil, err
		}
	}
	s.hub.addSession(session, memberships, resume)
	return session, nil
}

// Join makes the session listen to a room again, from the present. It needs messages:read and membership.
func (s *Session) Join(ctx context.Context, roomRef string) error {
	return s.setListening(ctx, roomRef, true)
}

// Leave stops this session listening to a room; the agent stays a member. It needs what Join needs.
func (s *Session) Leave(ctx context.Context, roomRef string) error {
	return s.setListening(ctx, roomRef, false)
}

func (s *Session) setListening(ctx context.Context, roomRef string, listen bool) error {
	caller, err := s.service.authority.Require(ctx, s.caller, identity.MessagesRead)
	if err != nil {
		return err
	}
	room, err := s.service.rosters.AsMember(ctx, caller, roomRef)
	if err != nil {
		return err
	}
	if s.service.hub.setListening(s, room.ID, listen) {
		return nil
	}
	// The cache knew of the membership before its notice had subscribed the session.
	if err := s.service.feed.Sync(ctx); err != nil {
		return err
	}
	if !s.service.hub.setListening(s, room.ID, listen) {
		return messaging.ErrNotMember
	}
	return nil
}

// Close ends the session. It may be called more than once.
func (s *Session) Close() { s.service.hub.closeSession(s, nil) }

func (s *Session) send(update Update) { s.listener.Send(s.format.Encode(update)) }

package rooms

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

// visibility says whether a session counts as its agent being there.
type visibility bool

const (
	seen   visibility = true
	unseen visibility = false
)

// Session is one listener's subscription to all its agent's rooms.
type Session struct {
	service    *Service
	caller     identity.Principal
	listener   Listener
	format     Format
	visibility visibility
	// deaf marks a token without messages:read, which may connect but hears nothing.
	deaf bool

	// The hub's lock guards the rest.
	seats      map[string]*seat
	closed     bool
	stopWatch  func()
	stopReplay context.CancelFunc
}

// Listen opens a session for an agent: a Hello, then what it missed according to
// resume, then everything as it comes. A kill switch does not prevent it. The
// session lasts until Close, or until the listener is told that it has Ended.
func (s *Service) Listen(ctx context.Context, caller identity.Principal, resume messaging.Resume, listener Listener) (*Session, error) {
	return s.open(ctx, caller, resume, listener, seen)
}

func (s *Service) open(ctx context.Context, caller identity.Principal, resume messaging.Resume, listener Listener, v visibility) (*Session, error) {
	caller, err := s.authority.Current(ctx, caller)
	if err != nil {
		return nil, err
	}
	if err := caller.Need(0); err != nil {
		return nil, err
	}
	session := &Session{
		service: s, caller: caller, listener: listener, format: listener.Format(), visibility: v,
		deaf: !caller.Scopes().Has(identity.MessagesRead), seats: map[string]*seat{},
	}
	select {
	case s.arrivals <- struct{}{}:
		defer func() { <-s.arrivals }()
	case <-ctx.Done():
		return nil, fault.ErrUnavailable.Because(ctx.Err())
	}
	s.seating.RLock()
	defer s.seating.RUnlock()
	var memberships []ports.Membership
	if !session.deaf {
		if memberships, err = s.store.Members.OfAgent(ctx, caller.AgentID); err != nil {
			return nil, err
		}
	}
	s.hub.admit(session, memberships, resume)
	return session, nil
}

// Join makes the session listen to a room again, from the present. It needs messages:read and membership.
func (s *Session) Join(ctx context.Context, roomRef string) error { return s.tune(ctx, roomRef, true) }

// Leave stops this session listening to a room; the agent stays a member. It needs what Join needs.
func (s *Session) Leave(ctx context.Context, roomRef string) error {
	return s.tune(ctx, roomRef, false)
}

func (s *Session) tune(ctx context.Context, roomRef string, listen bool) error {
	caller, err := s.service.authority.Require(ctx, s.caller, identity.MessagesRead)
	if err != nil {
		return err
	}
	room, err := s.service.asMember(ctx, caller, roomRef)
	if err != nil {
		return err
	}
	if s.service.hub.tune(s, room.ID, listen) {
		return nil
	}
	// The cache knew of the membership before its notice had seated the session.
	if err := s.service.feed.Sync(ctx); err != nil {
		return err
	}
	if !s.service.hub.tune(s, room.ID, listen) {
		return messaging.ErrNotMember
	}
	return nil
}

// Close ends the session. It may be called more than once.
func (s *Session) Close() { s.service.hub.dismiss(s, nil) }

func (s *Session) tell(update Update) { s.listener.Send(s.format.Encode(update)) }

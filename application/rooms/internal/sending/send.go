package sending

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

const maxBatch = 100

// Sent is the outcome of a send.
type Sent struct {
	messaging.Message
	// Repeat means that the message was there already, under the same ClientID.
	Repeat bool
}

// Outcome is what became of one message of a batch.
type Outcome struct {
	Sent
	Err error
}

// Send stores a message from the caller, and only then delivers it. It needs
// messages:write and membership. Mentions may be ids or names, and each @name in the body is one too.
func (s *Service) Send(ctx context.Context, caller identity.Principal, roomRef string, draft messaging.Draft) (Sent, error) {
	pending, err := s.check(ctx, caller, roomRef, draft)
	if err != nil {
		return Sent{}, err
	}
	return s.commit(pending)
}

// StartSend is Send without waiting for the disk, so that one caller's messages can share a commit. Unless it returns an
// error, it calls done later, on another goroutine. Sends take effect and are done in the order started. done must not block.
func (s *Service) StartSend(ctx context.Context, caller identity.Principal, roomRef string, draft messaging.Draft, done func(Sent, error)) error {
	pending, err := s.check(ctx, caller, roomRef, draft)
	if err == nil {
		s.start(pending, done)
	}
	return err
}

// SendBatch sends messages to one room, in order. If any is invalid it sends none. After
// that, one can still fail alone, as when it is past the room's turn budget.
func (s *Service) SendBatch(ctx context.Context, caller identity.Principal, roomRef string, drafts []messaging.Draft) ([]Outcome, error) {
	if len(drafts) == 0 || len(drafts) > maxBatch {
		return nil, fault.Field("messages", fmt.Sprintf("must have 1 to %d entries", maxBatch))
	}
	checked := make([]*send, len(drafts))
	for i, draft := range drafts {
		var err error
		if checked[i], err = s.check(ctx, caller, roomRef, draft); err != nil {
			return nil, inBatch(i, err)
		}
	}
	outcomes := make([]Outcome, len(checked))
	var unfinished sync.WaitGroup
	unfinished.Add(len(checked))
	for i, pending := range checked {
		s.start(pending, func(sent Sent, err error) {
			outcomes[i] = Outcome{sent, err}
			unfinished.Done()
		})
	}
	unfinished.Wait()
	for _, outcome := range outcomes {
		if fault.Is(outcome.Err, fault.Unavailable) { // the caller should repeat the whole batch
			return nil, outcome.Err
		}
	}
	return outcomes, nil
}

// inBatch makes an error about a field name the message too.
func inBatch(index int, err error) error {
	failure := fault.From(err)
	if failure.Kind != fault.Invalid || len(failure.Details) == 0 {
		return err
	}
	fields := fault.Fields{}
	for name, reason := range failure.Details {
		fields[fmt.Sprintf("messages[%d].%s", index, name)] = reason
	}
	return fields.Err()
}

// Announce posts as the hub's own agent, which need not be a member and is outside the turn budget.
// Mentions are ids, of which those of non-members are dropped.
func Announce(s *Service, author identity.Agent, room *roster.Roster, draft messaging.Draft) (Sent, error) {
	if err := draft.Validate(); err != nil {
		return Sent{}, err
	}
	draft.Mentions = slices.DeleteFunc(slices.Clone(draft.Mentions), func(id string) bool { return !room.Has(id) })
	return s.commit(&send{
		author: identity.Principal{Via: identity.ViaHub, WorkspaceID: author.WorkspaceID, AgentID: author.ID, Role: identity.RoleAgent},
		draft:  messaging.Message{RoomID: room.ID, AuthorID: author.ID, Draft: draft}, addressees: draft.Mentions, announcement: true,
	})
}

func (s *Service) commit(pending *send) (Sent, error) { return s.finish(pending, s.sends.Do(pending)) }

func (s *Service) start(pending *send, done func(Sent, error)) {
	s.sends.Add(pending, func(err error) { done(s.finish(pending, err)) })
}

// finish may run on the queue's goroutine, where a listener's panic would end the process.
func (s *Service) finish(pending *send, commitErr error) (_ Sent, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic in delivering a message: %v\n%s", cause, debug.Stack())
		}
	}()
	if commitErr != nil {
		return Sent{}, commitErr
	}
	s.hub.DeliverStaged(pending.draft.RoomID)
	return pending.sent, pending.refusal
}

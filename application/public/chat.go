package public

import (
	"context"
	"errors"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// chatPayload holds neither question nor answer, which a token without agent:chat could otherwise read.
type chatPayload struct {
	IsPublicAPI   bool   `json:"isPublicApi"`
	CorrelationID string `json:"correlationId"`
	SessionID     string `json:"sessionId,omitempty"`
	Channel       string `json:"channel,omitempty"`
	// Via is a2a or room. For a room, the answer's ids follow.
	Via       string `json:"via"`
	RoomID    string `json:"roomId,omitempty"`
	MessageID string `json:"messageId,omitempty"`
}

// Chat gets an answer from the workspace's registered A2A agent, or else from
// whoever first replies in its room public-chat. It needs agent:chat.
func (s *Service) Chat(ctx context.Context, caller identity.Principal, call Call) (Outcome, error) {
	if err := s.beginCall(ctx, caller, identity.AgentChat, "message", &call); err != nil {
		return Outcome{}, err
	}
	return s.chat(ctx, caller, call)
}

func (s *Service) chat(ctx context.Context, caller identity.Principal, call Call) (Outcome, error) {
	asking, cancel := context.WithTimeout(ctx, s.settings.ChatTimeout)
	defer cancel()
	asking, stop := s.authority.While(asking, caller, identity.AgentChat)
	defer stop()
	payload := chatPayload{IsPublicAPI: true, CorrelationID: call.correlationID, SessionID: call.SessionID, Channel: call.channel, Via: "a2a"}
	answer, err := s.workspaces.Ask(asking, caller, caller.WorkspaceID, ports.A2AQuestion{
		Text: call.Text, SessionID: call.SessionID, CorrelationID: call.correlationID, Context: call.Context,
	})
	if errors.Is(err, workspace.ErrAgentUnavailable) {
		var reply messaging.Message
		reply, err = s.rooms.Ask(asking, caller, messaging.PublicChatSlug, call.Text)
		answer, payload.Via, payload.RoomID, payload.MessageID = reply.Body, "room", reply.RoomID, reply.ID
	}
	// The token may have been revoked, or the agents stopped, during the wait.
	if refusal := s.gate.Admit(context.WithoutCancel(ctx), caller, call.WorkspaceID, identity.AgentChat); refusal != nil {
		return Outcome{}, refusal
	}
	if err != nil {
		return Outcome{}, s.explain(ctx, err)
	}
	err = s.journal.Commit(ctx, func(_ context.Context, change *journal.Change) error {
		change.Emit(caller, event.Event{WorkspaceID: caller.WorkspaceID, Type: event.ChatAnswered, EntityType: "chat", EntityID: call.correlationID}, payload)
		return nil
	})
	return Outcome{WorkspaceID: caller.WorkspaceID, CorrelationID: call.correlationID, Answer: answer}, err
}

// explain turns the reason for there being no answer into what the outside system can act on.
func (s *Service) explain(ctx context.Context, err error) error {
	switch {
	case ctx.Err() != nil:
		return fault.ErrUnavailable.Saying("The hub is shutting down; ask again")
	case errors.Is(err, messaging.ErrRoomNotFound):
		return workspace.ErrAgentUnavailable.Saying("No agent answers chat in this workspace. Register an A2A endpoint "+
			"(POST /registry/register), or create the room %s with an agent in it that answers with replyTo", messaging.PublicChatSlug)
	case errors.Is(err, identity.ErrUnauthenticated): // not the caller, who was admitted again
		return workspace.ErrAgentUnavailable.Saying("The built-in agent %s is suspended; an admin can reactivate it", identity.PublicAgentName)
	case errors.Is(err, context.DeadlineExceeded):
		return workspace.ErrAgentTimeout.Saying("No agent answered within %s", s.settings.ChatTimeout)
	default:
		return err
	}
}

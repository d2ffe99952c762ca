package rooms

import (
	"context"
	"errors"
	"math"

	"github.com/agenthub-go/agenthub/application/rooms/internal/live"
	"github.com/agenthub-go/agenthub/application/rooms/internal/manage"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

// Ask has the built-in agent post a question in a room of the caller's workspace, and
// returns the first reply to it, or the context's error if that ends first. The agent
// is made, and joins the room, when it is first needed. Ask needs agent:chat.
func (s *Service) Ask(ctx context.Context, caller identity.Principal, slug, text string) (reply messaging.Message, err error) {
	asker, question, err := s.postQuestion(context.WithoutCancel(ctx), caller, slug, text)
	if err != nil {
		return reply, err
	}
	after := question.Seq
	isAnswer := func(m messaging.Message, _ bool) bool { return m.ReplyTo == question.ID }
	look := func(ctx context.Context, _ []string) (bool, error) {
		for {
			messages, err := s.store.Messages.After(ctx, ports.MessagesAfter{RoomID: question.RoomID, Seq: after, Limit: 100, NotBy: asker.AgentID})
			if err != nil || len(messages) == 0 {
				return false, err
			}
			for _, message := range messages {
				if after = message.Seq; message.ReplyTo == question.ID {
					reply = message
					return true, nil
				}
			}
		}
	}
	err = live.Await(ctx, s.liveService, asker, live.Wait{For: math.MaxInt64, Wants: isAnswer, Look: look})
	if err == nil && reply.ID == "" {
		err = ctx.Err()
	}
	return reply, err
}

func (s *Service) postQuestion(ctx context.Context, caller identity.Principal, slug, text string) (asker identity.Principal, question Sent, err error) {
	if caller, err = s.authority.Require(ctx, caller, identity.AgentChat); err != nil {
		return asker, question, err
	}
	room, err := s.rosters.Find(ctx, caller, slug)
	if err != nil {
		return asker, question, err
	}
	agent, err := s.authority.Agent(ctx, caller, identity.PublicAgentName)
	if errors.Is(err, identity.ErrAgentNotFound) || err == nil && !room.Has(agent.ID) {
		agent, err = manage.JoinPublicAgent(ctx, s.manageService, caller, room.Room)
	}
	if err != nil {
		return asker, question, err
	}
	// The token is named as the credential, so the audit log shows on whose behalf the agent spoke.
	asker = identity.Principal{
		Via: identity.ViaHub, WorkspaceID: agent.WorkspaceID, AgentID: agent.ID, CredentialID: caller.CredentialID,
		Role: identity.RoleAgent, Granted: identity.MessagesRead | identity.MessagesWrite, Origin: caller.Origin,
	}
	question, err = s.Send(ctx, asker, room.ID, messaging.Draft{Body: text})
	return asker, question, err
}

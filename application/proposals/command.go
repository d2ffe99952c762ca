package proposals

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/proposal"
)

type commandPayload struct {
	IsPublicAPI   bool   `json:"isPublicApi"`
	ProposalID    string `json:"proposalId"`
	Intent        string `json:"intent"`
	CorrelationID string `json:"correlationId"`
	SessionID     string `json:"sessionId,omitempty"`
	Channel       string `json:"channel,omitempty"`
}

// Draft turns an outside system's command into a draft. The channel is that of
// the connector it came through, if any. It needs a token of the workspace with agent:command.
func (s *Service) Draft(
	ctx context.Context, caller identity.Principal, workspaceID string, content proposal.Content, command proposal.Command, channel string,
) (proposal.Proposal, error) {
	if err := s.gate.Admit(ctx, caller, workspaceID, identity.AgentCommand); err != nil {
		return proposal.Proposal{}, err
	}
	p, err := proposal.New(caller.WorkspaceID, caller.CredentialID, proposal.Content{Intent: content.Intent, Context: content.Context}, s.settings.TTL)
	if err != nil {
		return proposal.Proposal{}, err
	}
	p.Command = command
	return p, s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		change.Emit(caller, about(p, event.CommandReceived), commandPayload{
			IsPublicAPI: true, ProposalID: p.ID, Intent: p.Intent, CorrelationID: p.CorrelationID, SessionID: p.SessionID, Channel: channel,
		})
		return s.create(ctx, change, caller, p)
	})
}

// Follow is Get for an outside system, which sees only what came through the public API. It needs a token of the workspace with agent:command.
func (s *Service) Follow(ctx context.Context, caller identity.Principal, workspaceID, id string, wait time.Duration) (proposal.Proposal, error) {
	ctx, stop := s.authority.While(ctx, caller, identity.AgentCommand)
	defer stop()
	return s.awaitDecision(ctx, wait, func(ctx context.Context) (proposal.Proposal, error) {
		if err := s.gate.Admit(ctx, caller, workspaceID, identity.AgentCommand); err != nil {
			return proposal.Proposal{}, err
		}
		p, err := s.visible(ctx, caller, id)
		if err == nil && p.ProposingAgent() != "" {
			return proposal.Proposal{}, proposal.ErrNotFound
		}
		return p, err
	})
}

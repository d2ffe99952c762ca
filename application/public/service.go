// Package public holds what an outside system can ask of a workspace: commands,
// chat, and either of them through a connector.
package public

import (
	"context"
	"encoding/json"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/proposals"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/application/workspaces"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

const maxLabelLength = 256

// Settings configures a Service.
type Settings struct {
	// ChatTimeout is how long a question waits for its answer.
	ChatTimeout time.Duration
}

// Service is the use cases of outside systems. Each needs a static or workspace token of the workspace that it names.
type Service struct {
	settings   Settings
	authority  *access.Authority
	gate       *access.PublicGate
	journal    *journal.Journal
	proposals  *proposals.Service
	rooms      *rooms.Service
	workspaces *workspaces.Service
}

// New returns the public use cases.
func New(
	settings Settings, authority *access.Authority, gate *access.PublicGate, j *journal.Journal,
	p *proposals.Service, r *rooms.Service, w *workspaces.Service,
) *Service {
	return &Service{settings: settings, authority: authority, gate: gate, journal: j, proposals: p, rooms: r, workspaces: w}
}

// ChatTimeout is the longest that Chat and Inbound wait.
func (s *Service) ChatTimeout() time.Duration { return s.settings.ChatTimeout }

// Call is a command or a question.
type Call struct {
	WorkspaceID string
	Text        string
	// Context is any JSON, or nil.
	Context   json.RawMessage
	SessionID string

	correlationID string
	// channel is that of the connector through which the call came, if any.
	channel string
}

// Outcome is what came of a call: a command's Proposal, or else a question's Answer.
type Outcome struct {
	WorkspaceID string
	// CorrelationID is in the payload of every event that follows from the call.
	CorrelationID string
	Proposal      *proposal.Proposal
	Answer        string
}

// Command makes a draft proposal, for an agent to plan and an admin to approve. It needs agent:command.
func (s *Service) Command(ctx context.Context, caller identity.Principal, call Call) (Outcome, error) {
	if err := s.beginCall(ctx, caller, identity.AgentCommand, "intent", &call); err != nil {
		return Outcome{}, err
	}
	return s.command(ctx, caller, call)
}

func (s *Service) command(ctx context.Context, caller identity.Principal, call Call) (Outcome, error) {
	draft, err := s.proposals.Draft(ctx, caller, call.WorkspaceID, proposal.Content{Intent: call.Text, Context: call.Context},
		proposal.Command{CorrelationID: call.correlationID, SessionID: call.SessionID}, call.channel)
	return Outcome{WorkspaceID: caller.WorkspaceID, CorrelationID: call.correlationID, Proposal: &draft}, err
}

// beginCall admits the caller, checks the call, whose text came in the named field, and gives it its correlation id.
func (s *Service) beginCall(ctx context.Context, caller identity.Principal, scope identity.Scopes, field string, call *Call) error {
	if err := s.gate.Admit(ctx, caller, call.WorkspaceID, scope); err != nil {
		return err
	}
	problems := fault.Fields{}
	problems.CheckText(field, call.Text, proposal.MaxTextLength)
	problems.Check(strings.TrimSpace(call.Text) != "", field, "must not be blank")
	if call.SessionID != "" {
		problems.CheckText("sessionId", call.SessionID, maxLabelLength)
	}
	call.correlationID = stamp.NewID()
	return problems.Err()
}

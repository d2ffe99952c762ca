package workspaces

import (
	"context"
	"encoding/json"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// callerTokenTTL allows for an agent whose clock is a little off.
const callerTokenTTL = 2 * time.Minute

// Card returns a workspace's agent card, pointing at the relay. It needs a token of the workspace or of a peer.
func (s *Service) Card(ctx context.Context, caller identity.Principal, id string) (json.RawMessage, error) {
	id, err := s.peer(ctx, caller, id)
	if err != nil {
		return nil, err
	}
	registration, err := s.registration(ctx, id)
	return s.relayed(registration).Card, err
}

// Relay passes an A2A call to a workspace's agent, and its answer to reply. It needs what Card needs.
func (s *Service) Relay(ctx context.Context, caller identity.Principal, id string, call ports.A2ACall, reply ports.A2AReply) error {
	id, err := s.peer(ctx, caller, id)
	if err != nil {
		return err
	}
	return s.callAgent(ctx, caller, id, func(ctx context.Context, to ports.A2ATarget) error { return s.a2a.Forward(ctx, to, call, reply) })
}

// Ask puts a question to a workspace's agent, for a caller that another use case has already
// authorized, and waits until the context ends. With no agent it returns workspace.ErrAgentUnavailable.
func (s *Service) Ask(ctx context.Context, caller identity.Principal, id string, question ports.A2AQuestion) (answer string, err error) {
	err = s.callAgent(ctx, caller, id, func(ctx context.Context, to ports.A2ATarget) error {
		answer, err = s.a2a.Ask(ctx, to, question)
		return err
	})
	return answer, err
}

// peer returns the stored id of a workspace that the caller's token reaches.
func (s *Service) peer(ctx context.Context, caller identity.Principal, id string) (string, error) {
	_, home, err := s.authorize(ctx, caller, identity.WorkspaceSelf, caller.WorkspaceID)
	if err != nil {
		return "", err
	}
	target, err := s.findUnchecked(ctx, stamp.Canonical(id))
	if err == nil && !home.Reaches(target) {
		err = workspace.ErrNotFound
	}
	return target.ID, err
}

// findUnchecked finds a workspace whoever is asking.
func (s *Service) findUnchecked(ctx context.Context, id string) (workspace.Workspace, error) {
	return s.authority.Workspace(ctx, identity.Principal{WorkspaceID: id}, id)
}

func (s *Service) registration(ctx context.Context, id string) (workspace.Registration, error) {
	found, err := s.store.Registrations.Find(ctx, []string{id})
	if err == nil && len(found) == 0 {
		err = workspace.ErrAgentUnavailable
	}
	return found[id], err
}

// callAgent runs an exchange with a workspace's agent, and cuts it short if the call would no longer be let in.
func (s *Service) callAgent(ctx context.Context, caller identity.Principal, id string, exchange func(context.Context, ports.A2ATarget) error) error {
	if err := s.mayCall(ctx, caller, id); err != nil {
		return err
	}
	registration, err := s.registration(ctx, id)
	if err != nil {
		return err
	}
	now := time.Now()
	token, err := s.signer.Sign(identity.Claims{
		Use: identity.ForRelay, ID: stamp.NewID(), Subject: caller.WorkspaceID, WorkspaceID: caller.WorkspaceID,
		CredentialID: caller.CredentialID, Audience: []string{id}, IssuedAt: now, ExpiresAt: now.Add(callerTokenTTL),
	})
	if err != nil {
		return err
	}
	ctx, stop := every.While(ctx, func(ctx context.Context) error { return s.mayCall(ctx, caller, id) })
	defer stop()
	return exchange(ctx, ports.A2ATarget{Registration: registration, Token: token, RelayURL: s.relayURL(id)})
}

func (s *Service) mayCall(ctx context.Context, caller identity.Principal, id string) error {
	if _, err := s.authority.Current(ctx, caller); err != nil {
		return err
	}
	if _, err := s.findUnchecked(ctx, id); err != nil {
		return err
	}
	if err := s.authority.Running(ctx, caller.WorkspaceID); err != nil {
		return err
	}
	return s.authority.Running(ctx, id)
}

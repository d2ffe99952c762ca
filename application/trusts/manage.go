package trusts

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/trust"
)

const maxPerAgent = 100

// Draft describes a trust to create. The last three fields are optional.
type Draft struct {
	Issuer   string
	Subject  string
	Audience string
	Claims   map[string]string
	// Scope is a space-separated list.
	Scope *string
}

// Create lets an issuer's JWTs log in as an active agent. It needs admin:write, and the rights to create a client secret as wide.
func (s *Service) Create(ctx context.Context, caller identity.Principal, agentRef string, draft Draft) (created Trusted, err error) {
	if caller, err = s.authority.Require(ctx, caller, identity.AdminWrite); err != nil {
		return created, err
	}
	agent, err := s.authority.Agent(ctx, caller, agentRef)
	if err != nil {
		return created, err
	}
	if created.Trust, err = s.ruleOf(ctx, draft, agent.Role); err != nil {
		return created, err
	}
	if created.Credential, err = identity.NewCredential(identity.WorkloadTrust, agent.WorkspaceID, agent.ID, caller, time.Time{}); err != nil {
		return created, err
	}
	created.Credential.Hash = identity.HashSecret(identity.NewClientSecret()) // of a secret that nobody has
	err = s.change(ctx, agent, func(ctx context.Context, change *journal.Change, agent identity.Agent, existing []Trusted) error {
		widest, err := s.authority.RequireCredentialManager(ctx, caller)
		if err := cmp.Or(err, lifecycle.CheckCanHoldCredential(agent)); err != nil {
			return err
		}
		if widest != identity.AdminScopes {
			created.Scopes = cmp.Or(created.Scopes, widest)
		}
		// A trust does not expire, and a secret without agents:write must leave nothing that outlasts it.
		if lacking := (created.Scopes | identity.AgentsWrite) &^ widest; lacking != 0 {
			return identity.ErrForbidden.Saying("This token's secret cannot create that trust, since its scope lacks %s", lacking)
		}
		if len(existing) >= maxPerAgent {
			return trust.ErrTooMany.Saying("An agent may have at most %d trusts; remove one, or use a * in subject", maxPerAgent)
		}
		return s.add(ctx, change, caller, created)
	})
	return created, err
}

func (s *Service) ruleOf(ctx context.Context, draft Draft, role identity.Role) (rule trust.Trust, err error) {
	rule = trust.Trust{Issuer: draft.Issuer, Subject: draft.Subject, Audience: cmp.Or(draft.Audience, s.settings.PublicURL), Claims: draft.Claims}
	if err := rule.Validate(); err != nil {
		return rule, err
	}
	if draft.Scope != nil {
		if rule.Scopes, err = identity.ParseSecretScope(*draft.Scope, role); err != nil {
			return rule, err
		}
	}
	if s.authority.MeansHub(rule.Issuer) {
		return rule, fault.Field("issuer", "must not be this hub, whose tokens could then renew and widen themselves")
	}
	if err = s.outbound.Check(ctx, rule.Issuer); fault.Is(err, fault.Invalid) {
		return rule, fault.Field("issuer", fault.From(err).Details["url"])
	}
	return rule, err
}

func (s *Service) add(ctx context.Context, change *journal.Change, caller identity.Principal, t Trusted) error {
	c := t.Credential
	metadata := audit.Metadata{"credentialId": c.ID, "kind": string(c.Kind), "issuer": t.Issuer, "subject": t.Subject, "audience": t.Audience}
	if t.Scopes != 0 {
		metadata["scope"] = t.Scopes.String()
	}
	change.Audit(caller, audit.Entry{Action: audit.CredentialGenerated, WorkspaceID: c.WorkspaceID, AgentID: c.AgentID, Metadata: metadata})
	if _, err := s.store.Credentials.Create(ctx, c); err != nil {
		return err
	}
	return s.store.Trusts.Add(ctx, c.ID, t.Trust)
}

// List returns an agent with its trusts, oldest first. It needs agents:read, and an admin for another agent's.
func (s *Service) List(ctx context.Context, caller identity.Principal, agentRef string) (identity.Agent, []Trusted, error) {
	caller, err := s.authority.Require(ctx, caller, identity.AgentsRead)
	if err != nil {
		return identity.Agent{}, nil, err
	}
	agent, err := s.authority.SelfOrManaged(ctx, caller, agentRef)
	if err != nil {
		return identity.Agent{}, nil, err
	}
	list, err := s.trustsOf(ctx, agent)
	return agent, list, err
}

// Remove ends a trust with its tokens and their sockets. It needs admin:write, and a kill switch does not prevent it.
func (s *Service) Remove(ctx context.Context, caller identity.Principal, agentRef, id string) (identity.Agent, error) {
	caller, err := s.authority.Require(ctx, caller, identity.AdminWrite)
	if err != nil {
		return identity.Agent{}, err
	}
	agent, err := s.authority.Agent(ctx, caller, agentRef)
	if err != nil {
		return identity.Agent{}, err
	}
	return agent, s.change(ctx, agent, func(ctx context.Context, change *journal.Change, _ identity.Agent, existing []Trusted) error {
		if err := s.authority.RequireRevoker(ctx, caller); err != nil {
			return err
		}
		i := slices.IndexFunc(existing, func(t Trusted) bool { return t.Credential.ID == stamp.Canonical(id) })
		if i < 0 {
			return trust.ErrNotFound
		}
		return lifecycle.Revoke(ctx, s.store, change, caller, existing[i].Credential)
	})
}

// change runs work on the agent and its trusts as they are stored, under the lock that orders all changes to a workspace's credentials.
func (s *Service) change(ctx context.Context, agent identity.Agent, work func(context.Context, *journal.Change, identity.Agent, []Trusted) error) error {
	return s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		if err := s.store.Workspaces.Lock(ctx, agent.WorkspaceID); err != nil {
			return err
		}
		agent, err := s.store.Agents.Get(ctx, agent.ID)
		if err != nil {
			return err
		}
		existing, err := s.trustsOf(ctx, agent)
		if err != nil {
			return err
		}
		return work(ctx, change, agent, existing)
	})
}

// Package ratelimits lets an admin give one agent rate limits of its own, and keeps this node's limiter up to date with them.
package ratelimits

import (
	"context"
	"strconv"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/limit"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

var errOff = fault.ErrUnsupported.Saying("An agent cannot have limits of its own: this hub's store lacks Storage.RateLimits")

// Service reads and sets agents' own limits.
type Service struct {
	store     ports.Storage
	authority *access.Authority
	journal   *journal.Journal
	limiter   *limit.Limiter
}

// New gives the limiter every agent's limits, so that no request has to ask the store, and follows the feed for changes.
func New(
	ctx context.Context, store ports.Storage, authority *access.Authority, feed *journal.Feed, j *journal.Journal, limiter *limit.Limiter,
) (*Service, error) {
	s := &Service{store: store, authority: authority, journal: j, limiter: limiter}
	if store.RateLimits == nil {
		return s, nil
	}
	feed.Follow(s.follow)
	j.AddCleanup(journal.Cleanup{AgentStopped: s.dropIfDecommissioned})
	return s, s.follow(ctx, []ports.Notice{{Kind: ports.EverythingChanged}})
}

// Limited is an agent and its own limits.
type Limited struct {
	Agent  identity.Agent
	Limits identity.RateLimits
}

// Get needs agents:read, and the admin role for another agent's limits.
func (s *Service) Get(ctx context.Context, caller identity.Principal, ref string) (Limited, error) {
	caller, agent, err := s.find(ctx, caller, identity.AgentsRead, ref)
	if err != nil {
		return Limited{}, err
	}
	if agent.ID != caller.AgentID && !caller.IsAdmin() {
		return Limited{}, identity.ErrForbidden.Saying("Only an admin may read another agent's limits")
	}
	limits, err := s.store.RateLimits.Get(ctx, agent.ID)
	return Limited{agent, limits}, err
}

// Change holds an agent's new limits. What is nil goes back to the hub's limit.
type Change struct {
	Unlimited                                            bool
	RequestsPerMinute, SocketEventsPerSecond, MaxSockets *int
}

// Set replaces an agent's limits. It needs admin:write.
func (s *Service) Set(ctx context.Context, caller identity.Principal, ref string, given Change) (Limited, error) {
	caller, agent, err := s.find(ctx, caller, identity.AdminWrite, ref)
	if err != nil {
		return Limited{}, err
	}
	limits, err := identity.NewRateLimits(given.Unlimited, given.RequestsPerMinute, given.SocketEventsPerSecond, given.MaxSockets)
	if err != nil {
		return Limited{}, err
	}
	err = s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		// The workspace's lock orders this with decommissioning.
		if err := s.store.Workspaces.Lock(ctx, agent.WorkspaceID); err != nil {
			return err
		}
		if agent, err = s.store.Agents.Get(ctx, agent.ID); err != nil {
			return err
		}
		if agent.Status == identity.Decommissioned {
			return identity.ErrDecommissioned
		}
		return s.put(ctx, change, caller, agent, limits)
	})
	return Limited{agent, limits}, err
}

func (s *Service) find(ctx context.Context, caller identity.Principal, scope identity.Scopes, ref string) (identity.Principal, identity.Agent, error) {
	caller, err := s.authority.Require(ctx, caller, scope)
	if err != nil {
		return caller, identity.Agent{}, err
	}
	if s.store.RateLimits == nil {
		return caller, identity.Agent{}, errOff
	}
	agent, err := s.authority.Agent(ctx, caller, ref)
	return caller, agent, err
}

func (s *Service) put(ctx context.Context, change *journal.Change, actor identity.Principal, agent identity.Agent, limits identity.RateLimits) error {
	if before, err := s.store.RateLimits.Get(ctx, agent.ID); err != nil || before == limits {
		return err
	}
	describe := func(limit int) string {
		switch {
		case limits.Unlimited:
			return "unlimited"
		case limit == 0:
			return "default"
		default:
			return strconv.Itoa(limit)
		}
	}
	change.Audit(actor, audit.Entry{Action: audit.RateLimitsChanged, WorkspaceID: agent.WorkspaceID, AgentID: agent.ID, Metadata: audit.Metadata{
		"requestsPerMinute": describe(limits.RequestsPerMinute), "socketEventsPerSecond": describe(limits.SocketEventsPerSecond),
		"maxSockets": describe(limits.MaxSockets),
	}})
	change.Notify(ports.RateLimitsChanged, agent.ID)
	return s.store.RateLimits.Put(ctx, agent.ID, limits)
}

func (s *Service) dropIfDecommissioned(ctx context.Context, change *journal.Change, actor identity.Principal, agent identity.Agent) error {
	if agent.Status != identity.Decommissioned {
		return nil
	}
	return s.put(ctx, change, actor, agent, identity.RateLimits{})
}

func (s *Service) follow(ctx context.Context, notices []ports.Notice) error {
	for _, notice := range notices {
		switch notice.Kind {
		case ports.RateLimitsChanged:
			limits, err := s.store.RateLimits.Get(ctx, notice.Subject)
			if err != nil {
				return err
			}
			s.limiter.SetAgent(notice.Subject, limits)
		case ports.EverythingChanged:
			all, err := s.store.RateLimits.All(ctx)
			if err != nil {
				return err
			}
			s.limiter.SetAgents(all)
		default:
		}
	}
	return nil
}

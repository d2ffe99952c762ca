package lifecycle

import (
	"context"
	"errors"
	"strconv"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// Registration is an agent to store.
type Registration struct {
	Agent identity.Agent
	// NameIsDerived lets a name that was made from the e-mail be numbered until it is free. A chosen name is never changed.
	NameIsDerived bool
	// MaxAgents is how many agents the workspace may have, not counting decommissioned ones; 0 means any number.
	MaxAgents int
}

// Register stores a new agent, and returns it under the name that it got.
func Register(ctx context.Context, store ports.Storage, change *journal.Change, actor identity.Principal, r Registration) (identity.Agent, error) {
	if r.Agent.IsPerson() && store.People == nil {
		return identity.Agent{}, fault.ErrUnsupported.Saying("An agent cannot be a person: this hub's store lacks People")
	}
	if err := CheckEmailFree(ctx, store, r.Agent); err != nil {
		return identity.Agent{}, err
	}
	if err := r.checkLimit(ctx, store); err != nil {
		return identity.Agent{}, err
	}
	agent, err := r.createUnderFreeName(ctx, store)
	if err == nil && agent.IsPerson() {
		err = store.People.Put(ctx, agent.ID, *agent.Person)
	}
	Created(change, actor, agent)
	return agent, err
}

// CheckEmailFree refuses an e-mail address that a stored agent of the workspace has.
func CheckEmailFree(ctx context.Context, store ports.Storage, agent identity.Agent) error {
	if agent.Email == "" {
		return nil
	}
	taken, err := Count(ctx, store, ports.AgentFilter{WorkspaceID: agent.WorkspaceID, Email: agent.Email})
	if err == nil && taken > 0 {
		return alreadyExists("email")
	}
	return err
}

// Count returns how many agents match.
func Count(ctx context.Context, store ports.Storage, filter ports.AgentFilter) (int, error) {
	_, total, err := store.Agents.List(ctx, filter, ports.Page{Limit: 1})
	return total, err
}

func (r Registration) checkLimit(ctx context.Context, store ports.Storage) error {
	if r.MaxAgents == 0 {
		return nil
	}
	present := 0
	for _, status := range []identity.Status{identity.Active, identity.Suspended} {
		count, err := Count(ctx, store, ports.AgentFilter{WorkspaceID: r.Agent.WorkspaceID, Status: status})
		if err != nil {
			return err
		}
		present += count
	}
	if present >= r.MaxAgents {
		return identity.ErrQuotaExceeded.Saying("The workspace has its limit of %d agents (AGENTHUB_MAX_AGENTS)", r.MaxAgents)
	}
	return nil
}

func (r Registration) createUnderFreeName(ctx context.Context, store ports.Storage) (identity.Agent, error) {
	const numberedAttempts = 20
	agent := r.Agent
	for attempt := 2; ; attempt++ {
		var err error = identity.ErrAgentExists // the built-in agent's name is taken even before that is made
		if !agent.BuiltIn() {
			err = store.Agents.Create(ctx, agent)
		}
		if !errors.Is(err, identity.ErrAgentExists) {
			return agent, err
		}
		if !r.NameIsDerived || attempt > numberedAttempts+1 {
			return agent, alreadyExists("name")
		}
		agent.Name = r.Agent.Name + "-" + strconv.Itoa(attempt)
		if attempt > numberedAttempts {
			agent.Name = r.Agent.Name + "-" + agent.ID[len(agent.ID)-12:]
		}
	}
}

func alreadyExists(field string) error {
	failure := identity.ErrAgentExists.Saying("An agent with this %s already exists", field)
	failure.Details = map[string]string{field: "is taken"}
	return failure
}

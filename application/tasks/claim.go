package tasks

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/longpoll"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/task"
	"github.com/agenthub-go/agenthub/ports"
)

const maxClaimed = 100

// Claim asks for the next tasks. Every field is optional.
type Claim struct {
	Queue string
	// Creators keeps to the tasks that these agents, by id or name, have made.
	Creators []string
	Wait     time.Duration
	Lease    *time.Duration
	Limit    *int
	// Key makes the claim safe to repeat.
	Key string
}

// claim is a checked Claim.
type claim struct {
	caller       identity.Principal
	capabilities []string
	queue        string
	creatorIDs   []string
	lease        time.Duration
	limit        int
	key          ports.TaskKey
	waits        bool
	// gone reports whether a claim that waits has stopped doing so.
	gone   func() bool
	answer chan answer
}

type answer struct {
	tasks   []task.Task
	refusal error
}

// wants reports whether the claim could take the task, if its agent is in the task's room.
func (c *claim) wants(t task.Task) bool {
	return (c.queue == "" || c.queue == t.Queue) && (c.creatorIDs == nil || slices.Contains(c.creatorIDs, t.CreatorID)) &&
		c.fits(t.Audience)
}

// fits reports whether the claim could take the audience's tasks, if its agent is in their room.
func (c *claim) fits(audience task.Audience) bool {
	return audience.Admits(c.caller.AgentID, c.capabilities) && c.caller.Reaches(audience.RoomID)
}

// Claim gives the caller the most urgent, then oldest, ready tasks that it may take, waiting up
// to a minute for the first. It stops waiting when the context ends. It needs tasks:write.
func (s *Service) Claim(ctx context.Context, caller identity.Principal, asked Claim) ([]View, error) {
	uncancelled := context.WithoutCancel(ctx)
	c, err := s.newClaim(uncancelled, caller, asked)
	if err != nil {
		return nil, err
	}
	c.gone = func() bool { return c.waits && ctx.Err() != nil }
	b := s.board(caller.WorkspaceID)
	if err := b.do(&request{claim: c, timely: true}); err != nil {
		return nil, err
	}
	var given answer
	select {
	case given = <-c.answer:
	default:
		given = s.awaitAnswer(ctx, b, c, asked.Wait)
	}
	if given.refusal != nil {
		return nil, given.refusal
	}
	// The key may be that of a claim which the agent made with a wider token.
	reached := slices.DeleteFunc(slices.Clone(given.tasks), func(t task.Task) bool { return !caller.Reaches(t.RoomID) })
	return s.claimedViews(uncancelled, reached)
}

func (s *Service) awaitAnswer(ctx context.Context, b *board, c *claim, wait time.Duration) answer {
	ctx, stop := s.authority.While(ctx, c.caller, identity.TasksWrite)
	defer stop()
	ctx, cancel := context.WithTimeout(ctx, longpoll.Bound(wait))
	defer cancel()
	select {
	case given := <-c.answer:
		return given
	case <-ctx.Done():
	}
	given := b.withdraw(c)
	if len(given.tasks) == 0 && given.refusal == nil {
		_, given.refusal = s.authority.Require(context.WithoutCancel(ctx), c.caller, identity.TasksWrite)
	}
	return given
}

func (s *Service) newClaim(ctx context.Context, caller identity.Principal, asked Claim) (*claim, error) {
	caller, err := s.authority.Require(ctx, caller, identity.TasksWrite)
	if err != nil {
		return nil, err
	}
	problems := fault.Fields{}
	c := &claim{
		caller: caller, queue: task.ParseQueue(problems, asked.Queue), lease: task.ParseLease(problems, asked.Lease), limit: *cmp.Or(asked.Limit, new(1)),
		key: ports.TaskKey{AgentID: caller.AgentID, Key: asked.Key}, waits: asked.Wait > 0, answer: make(chan answer, 1),
	}
	task.CheckKey(problems, asked.Key)
	problems.Check(c.limit >= 1 && c.limit <= maxClaimed, "limit", "must be between 1 and 100")
	problems.Check(len(asked.Creators) <= maxClaimed, "creators", "must have at most 100 entries")
	if err := cmp.Or(problems.Err(), longpoll.Check(asked.Wait)); err != nil {
		return nil, err
	}
	for i, ref := range asked.Creators {
		creator, err := s.agentIn(ctx, caller.WorkspaceID, fmt.Sprintf("Entry %d of creators", i), ref)
		if err != nil {
			return nil, err
		}
		c.creatorIDs = append(c.creatorIDs, creator.ID)
	}
	return c, s.refresh(ctx, c)
}

// refresh reads the claimer's present capabilities.
func (s *Service) refresh(ctx context.Context, c *claim) error {
	agent, err := s.authority.Agent(ctx, c.caller, c.caller.AgentID)
	c.capabilities = agent.Capabilities
	return err
}

// ClaimOne gives the caller a task that it names, or says what stands in the way. It needs tasks:write.
func (s *Service) ClaimOne(ctx context.Context, caller identity.Principal, ref string, lease *time.Duration) (View, error) {
	c, err := s.newClaim(ctx, caller, Claim{Lease: lease})
	if err != nil {
		return View{}, err
	}
	taken := false
	t, err := s.change(ctx, caller, ref, true, func(tx *transaction, _ identity.Principal, t task.Task) (_ task.Task, err error) {
		if err := tx.checkClaimer(c, t); err != nil {
			return t, err
		}
		if taken = false; t.Claimable() {
			t, taken, err = tx.take(c, t)
		}
		return t, err
	})
	if err != nil {
		return View{}, err
	}
	if !taken {
		view, err := s.view(ctx, t)
		return View{}, cmp.Or[error](err, task.ErrNotReady.Saying("Task %s is not ready: %s", t.Label(), view.WhyNotReady))
	}
	views, err := s.claimedViews(ctx, []task.Task{t})
	if err != nil {
		return View{}, err
	}
	return views[0], nil
}

func (tx *transaction) checkClaimer(c *claim, t task.Task) error {
	switch agentID := c.caller.AgentID; {
	case t.WorkspaceID != c.caller.WorkspaceID:
		return identity.ErrForbidden.Saying("Only an agent of its workspace may claim a task")
	case !tx.inRoom(agentID, t.RoomID):
		return identity.ErrForbidden.Saying("Only a member of its room may claim task %s", t.Label())
	case t.AssigneeID != "" && t.AssigneeID != agentID:
		return identity.ErrForbidden.Saying("Task %s is assigned to another agent", t.Label())
	case !c.wants(t):
		return identity.ErrForbidden.Saying("Task %s needs the capability %s", t.Label(), t.Capability)
	}
	active, err := tx.activeAgents([]*claim{c})
	if err == nil && !active[c.caller.AgentID] {
		return identity.ErrAgentNotActive
	}
	return err
}

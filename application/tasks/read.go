package tasks

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/longpoll"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/task"
)

// Get returns a task by id or number, waiting up to a minute for it to end. It stops waiting when the context ends. It needs tasks:read.
func (s *Service) Get(ctx context.Context, caller identity.Principal, ref string, wait time.Duration) (View, error) {
	uncancelled := context.WithoutCancel(ctx)
	t, err := s.find(uncancelled, caller, identity.TasksRead, ref)
	if err == nil {
		err = longpoll.Check(wait)
	}
	if err == nil && wait > 0 && t.Status.Open() {
		t, err = s.awaitEnd(ctx, caller, t, wait)
	}
	if err != nil {
		return View{}, err
	}
	return s.view(uncancelled, t)
}

func (s *Service) awaitEnd(ctx context.Context, caller identity.Principal, t task.Task, wait time.Duration) (_ task.Task, err error) {
	ended, stopWatching := s.board(t.WorkspaceID).endings.byTask.Watch(t.ID)
	defer stopWatching()
	ctx, stop := s.authority.While(ctx, caller, identity.TasksRead)
	defer stop()
	ctx, cancel := context.WithTimeout(ctx, longpoll.Bound(wait))
	defer cancel()
	for {
		last := ctx.Err() != nil
		if t, err = s.find(context.WithoutCancel(ctx), caller, identity.TasksRead, t.ID); err != nil || last || !t.Status.Open() {
			return t, err
		}
		select {
		case <-ended:
		case <-ctx.Done():
		}
	}
}

// find authorizes the caller, and returns a task that it sees.
func (s *Service) find(ctx context.Context, caller identity.Principal, scope identity.Scopes, ref string) (task.Task, error) {
	caller, err := s.authority.Require(ctx, caller, scope)
	if err != nil {
		return task.Task{}, err
	}
	id, err := s.idOf(ctx, caller.WorkspaceID, ref)
	if err != nil {
		return task.Task{}, err
	}
	return s.read(ctx, caller, id)
}

// Attempt is an attempt with the name of its holder.
type Attempt struct {
	task.Attempt
	HolderName string
}

// Attempts returns up to 100 of a task's attempts that come after a number, oldest first, and whether there are more. It needs tasks:read.
func (s *Service) Attempts(ctx context.Context, caller identity.Principal, ref string, after int) (list []Attempt, more bool, err error) {
	const pageSize = 100
	t, err := s.find(ctx, caller, identity.TasksRead, ref)
	if err != nil {
		return nil, false, err
	}
	attempts, err := s.store.Tasks.Attempts(ctx, t.ID, after, pageSize+1)
	if err != nil {
		return nil, false, err
	}
	// If the task was claimed again between the two reads, its latest attempt is among the stored ones.
	if t.Latest.Number > after && (len(attempts) == 0 || attempts[len(attempts)-1].Number < t.Latest.Number) {
		attempts = append(attempts, t.Latest)
	}
	names := s.newNames()
	for _, attempt := range attempts[:min(len(attempts), pageSize)] {
		list = append(list, Attempt{Attempt: attempt, HolderName: names.of(ctx, attempt.HolderID)})
	}
	return list, len(attempts) > pageSize, names.failure
}

// Dependencies returns the tasks that one depends on, in the order it gave them. It needs tasks:read.
func (s *Service) Dependencies(ctx context.Context, caller identity.Principal, ref string) (list []task.Summary, err error) {
	t, err := s.find(ctx, caller, identity.TasksRead, ref)
	if err != nil {
		return nil, err
	}
	summaries, err := s.summaries(ctx, t.DependsOn)
	for _, id := range t.DependsOn {
		list = append(list, summaries[id])
	}
	return list, err
}

// Depth counts the open tasks of the named workspace, or the caller's, whatever their rooms. It needs admin:read.
func (s *Service) Depth(ctx context.Context, caller identity.Principal, workspaceID string) (task.Depth, error) {
	caller, err := s.authority.Require(ctx, caller, identity.AdminRead)
	if err != nil {
		return task.Depth{}, err
	}
	home, err := s.authority.Workspace(ctx, caller, workspaceID)
	if err != nil {
		return task.Depth{}, err
	}
	return s.store.Tasks.Depth(ctx, home.ID)
}

// HubDepth counts the open tasks of every workspace, for the hub's own metrics. It has no caller, so no transport may offer it.
func (s *Service) HubDepth(ctx context.Context) (task.Depth, error) {
	return s.store.Tasks.Depth(ctx, "")
}

// ExpiredLeases counts the leases whose end this node has recorded.
func (s *Service) ExpiredLeases() int64 { return s.expiredLeases.Load() }

package tasks

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/task"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

// maxAnswerBytes bounds a claim's answer and a page of tasks.
const maxAnswerBytes = 4 << 20

// View is a task with what a reader needs to make sense of it.
type View struct {
	task.Task
	CreatorName  string
	AssigneeName string
	HolderName   string
	Attachments  []file.File
	// BlockedBy holds the dependencies that a blocked task waits for.
	BlockedBy []task.Summary
	// WhyNotReady says why the task cannot be claimed now, if it cannot.
	WhyNotReady string
	// Dependencies is set only in the answer to a claim.
	Dependencies []Dependency
}

// Dependency is a task that a claimed one depends on.
type Dependency struct {
	ID string
	// Omitted means that the answer had no room for the other fields, so they must be read by the id.
	Omitted bool
	Number  int64
	Title   string
	Result  json.RawMessage
}

func (s *Service) view(ctx context.Context, t task.Task) (View, error) {
	views, err := s.views(ctx, []task.Task{t})
	if err != nil {
		return View{}, err
	}
	return views[0], nil
}

func (s *Service) views(ctx context.Context, list []task.Task) ([]View, error) {
	var awaited []string
	for _, t := range list {
		if t.Status == task.Blocked {
			awaited = append(awaited, t.WaitingFor...)
		}
	}
	summaries, err := s.summaries(ctx, distinct(awaited))
	if err != nil {
		return nil, err
	}
	attached, err := s.attachmentsOf(ctx, list...)
	if err != nil {
		return nil, err
	}
	views, names := make([]View, len(list)), s.newNames()
	for i, t := range list {
		view := View{Task: t, CreatorName: names.of(ctx, t.CreatorID), AssigneeName: names.of(ctx, t.AssigneeID), HolderName: names.of(ctx, t.HolderID())}
		if t.Status == task.Blocked {
			for _, id := range t.WaitingFor {
				view.BlockedBy = append(view.BlockedBy, summaries[id])
			}
		}
		view.WhyNotReady, view.Attachments = t.WhyNotReady(view.BlockedBy, view.HolderName), attached[t.ID]
		views[i] = view
	}
	return views, names.failure
}

// summaries has an entry for each id, also if that task is no longer kept.
func (s *Service) summaries(ctx context.Context, ids []string) (map[string]task.Summary, error) {
	byID := make(map[string]task.Summary, len(ids))
	for _, id := range ids {
		byID[id] = task.Summary{ID: id}
	}
	found, err := s.store.Tasks.Summaries(ctx, ids)
	for _, summary := range found {
		byID[summary.ID] = summary
	}
	return byID, err
}

// claimedViews adds the dependencies' results, for as long as the answer has room.
func (s *Service) claimedViews(ctx context.Context, list []task.Task) ([]View, error) {
	const readSize = 10 // so that little is read in vain once the answer is full
	views, err := s.views(ctx, list)
	if err != nil {
		return nil, err
	}
	room, known := maxAnswerBytes, map[string]task.Task{}
	for _, t := range list {
		room -= t.Size()
	}
	for i := range views {
		for ids := range slices.Chunk(views[i].DependsOn, readSize) {
			if room > 0 {
				if err := s.readInto(ctx, known, ids); err != nil {
					return nil, err
				}
			}
			for _, id := range ids {
				dependency, found := known[id]
				if room -= task.JSONSize(dependency.Result) + task.TextSize(dependency.Title); found && room > 0 {
					views[i].Dependencies = append(views[i].Dependencies, Dependency{ID: id, Number: dependency.Number, Title: dependency.Title, Result: dependency.Result})
				} else {
					views[i].Dependencies = append(views[i].Dependencies, Dependency{ID: id, Omitted: true})
				}
			}
		}
	}
	return views, nil
}

func (s *Service) readInto(ctx context.Context, known map[string]task.Task, ids []string) error {
	found, err := s.store.Tasks.Find(ctx, slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return known[id].ID != "" }))
	for _, t := range found {
		known[t.ID] = task.Task{ID: t.ID, Number: t.Number, Content: task.Content{Title: t.Title}, Result: t.Result}
	}
	return err
}

// names looks up agents, and keeps the first failure for the end.
type names struct {
	service *Service
	failure error
}

func (s *Service) newNames() *names { return &names{service: s} }

func (n *names) of(ctx context.Context, agentID string) string {
	if agentID == "" || n.failure != nil {
		return ""
	}
	// As an operator, since one may have made a task in a workspace that is not its own.
	agent, err := n.service.authority.Agent(ctx, identity.Principal{WorkspaceID: workspace.DefaultID, Role: identity.RoleAdmin}, agentID)
	n.failure = err
	return agent.Name
}

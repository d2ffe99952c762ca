package tasks

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/task"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	defaultPage = 50
	maxPage     = 200
)

// Query selects tasks by the fields that are set. Agents and rooms may be given by name.
type Query struct {
	WorkspaceID string
	// Statuses may be in any letter case.
	Statuses []string
	Queue    string
	Assignee string
	Creator  string
	// Holder is the agent of the latest attempt. Give it with an open status, since it has no index.
	Holder string
	Room   string
	Cursor string
	Limit  int
}

// Page is some tasks, newest first. NextCursor is empty if there are no more.
type Page struct {
	Tasks      []View
	NextCursor string
}

// List returns the tasks that the caller sees in the named workspace, or its own. A page ends early at 4 MiB. It needs tasks:read.
func (s *Service) List(ctx context.Context, caller identity.Principal, query Query) (page Page, err error) {
	if caller, err = s.authority.Require(ctx, caller, identity.TasksRead); err != nil {
		return page, err
	}
	filter, err := s.filterOf(ctx, caller, query)
	if err != nil {
		return page, err
	}
	entries, err := s.entries(ctx, caller, filter)
	if err != nil {
		return page, err
	}
	size := 0
	for i, e := range entries {
		if size += e.Size; i > 0 && (i == filter.Limit-1 || size > maxAnswerBytes) {
			entries, page.NextCursor = entries[:i], strconv.FormatInt(entries[i-1].Number, 10)
			break
		}
	}
	found, err := s.store.Tasks.Find(ctx, idsOf(entries))
	if err != nil {
		return page, err
	}
	// A task may have moved on between the two reads.
	found = slices.DeleteFunc(found, func(t task.Task) bool { return filter.Statuses != nil && !slices.Contains(filter.Statuses, t.Status) })
	slices.SortFunc(found, func(a, b task.Task) int { return cmp.Compare(b.Number, a.Number) })
	page.Tasks, err = s.views(ctx, found)
	return page, err
}

// entries asks for each room of a confined caller in turn.
func (s *Service) entries(ctx context.Context, caller identity.Principal, filter ports.TaskFilter) (found []ports.TaskEntry, err error) {
	if filter.RoomID != "" || !caller.Confined() {
		return s.store.Tasks.List(ctx, filter)
	}
	for _, filter.RoomID = range caller.ConfinedTo() {
		entries, err := s.store.Tasks.List(ctx, filter)
		if err != nil {
			return nil, err
		}
		found = append(found, entries...)
	}
	slices.SortFunc(found, func(a, b ports.TaskEntry) int { return cmp.Compare(b.Number, a.Number) })
	return found[:min(len(found), filter.Limit)], nil
}

// filterOf asks for one more task than a page holds, to learn whether there are more.
func (s *Service) filterOf(ctx context.Context, caller identity.Principal, query Query) (ports.TaskFilter, error) {
	home, err := s.authority.Workspace(ctx, caller, query.WorkspaceID)
	if err != nil {
		return ports.TaskFilter{}, err
	}
	filter, err := parseQuery(query)
	if filter.WorkspaceID = home.ID; !seesEveryRoom(caller) {
		filter.MemberID = caller.AgentID
	}
	if err == nil {
		filter.AssigneeID, err = s.optionalAgent(ctx, home.ID, "assignee", query.Assignee)
	}
	if err == nil {
		filter.CreatorID, err = s.optionalAgent(ctx, home.ID, "creator", query.Creator)
	}
	if err == nil {
		filter.HolderID, err = s.optionalAgent(ctx, home.ID, "holder", query.Holder)
	}
	if err != nil || query.Room == "" {
		return filter, err
	}
	room, err := s.rooms.ReadableRoom(ctx, caller, query.Room)
	filter.RoomID = room.ID
	return filter, err
}

func parseQuery(query Query) (filter ports.TaskFilter, err error) {
	problems := fault.Fields{}
	filter = ports.TaskFilter{Queue: task.ParseQueue(problems, query.Queue), Limit: cmp.Or(query.Limit, defaultPage) + 1}
	problems.Check(query.Limit >= 0 && query.Limit <= maxPage, "limit", "must be between 1 and 200")
	for _, name := range query.Statuses {
		status := task.Status(strings.ToLower(strings.TrimSpace(name)))
		problems.Check(slices.Contains(task.Statuses(), status), "status", "must be among: blocked, ready, running, done, failed, cancelled")
		filter.Statuses = append(filter.Statuses, status)
	}
	if query.Cursor != "" {
		filter.Before, err = strconv.ParseInt(query.Cursor, 10, 64)
		problems.Check(err == nil && filter.Before > 0, "cursor", "must be the nextCursor of an earlier page")
	}
	return filter, problems.Err()
}

func (s *Service) optionalAgent(ctx context.Context, workspaceID, field, ref string) (string, error) {
	if ref == "" {
		return "", nil
	}
	agent, err := s.agentIn(ctx, workspaceID, field, ref)
	return agent.ID, err
}

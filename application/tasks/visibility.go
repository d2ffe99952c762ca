package tasks

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/task"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

type membership struct{ agentID, roomID string }

// seesEveryRoom reports whether the caller sees the tasks of rooms that it is not in.
func seesEveryRoom(caller identity.Principal) bool {
	return caller.Scopes()&(identity.AdminRead|identity.AdminWrite) != 0
}

// seesRoom reports whether the caller sees the tasks of a room, or of none, in a workspace that it sees.
func (s *Service) seesRoom(ctx context.Context, caller identity.Principal, roomID string) (bool, error) {
	if !caller.Reaches(roomID) {
		return false, nil
	}
	if roomID == "" || seesEveryRoom(caller) {
		return true, nil
	}
	rooms, err := s.store.Tasks.RoomsOf(ctx, []string{caller.AgentID}, []string{roomID})
	return len(rooms) > 0, err
}

// read returns a task that the caller sees.
func (s *Service) read(ctx context.Context, caller identity.Principal, id string) (task.Task, error) {
	found, err := s.store.Tasks.Find(ctx, []string{id})
	if err != nil {
		return task.Task{}, err
	}
	seen := len(found) > 0
	if seen {
		_, err = s.authority.Workspace(ctx, caller, found[0].WorkspaceID)
	}
	if seen && err == nil {
		seen, err = s.seesRoom(ctx, caller, found[0].RoomID)
	}
	switch {
	case errors.Is(err, workspace.ErrNotFound), err == nil && !seen:
		return task.Task{}, task.ErrNotFound
	case err != nil:
		return task.Task{}, err
	}
	return found[0], nil
}

// idOf turns an id, or a number in the caller's workspace, into an id.
func (s *Service) idOf(ctx context.Context, workspaceID, ref string) (string, error) {
	if ref = stamp.Canonical(ref); stamp.IsID(ref) {
		return ref, nil
	}
	number, err := strconv.ParseInt(strings.TrimPrefix(ref, "#"), 10, 64)
	if err != nil {
		return "", task.ErrNotFound
	}
	return s.store.Tasks.IDOf(ctx, workspaceID, number)
}

// loadMemberships reads which of the agents are in which of the rooms.
func (tx *transaction) loadMemberships(agentIDs, roomIDs []string) error {
	if len(roomIDs) == 0 {
		return nil
	}
	rooms, err := tx.store.Tasks.RoomsOf(tx.ctx, distinct(agentIDs), distinct(roomIDs))
	for agentID, ids := range rooms {
		for _, roomID := range ids {
			tx.memberships[membership{agentID, roomID}] = true
		}
	}
	return err
}

// inRoom reports whether the agent is in the room, if there is one. Their membership must have been loaded.
func (tx *transaction) inRoom(agentID, roomID string) bool {
	return roomID == "" || tx.memberships[membership{agentID, roomID}]
}

// visible returns a task that a request needs, if the caller sees it.
func (tx *transaction) visible(caller identity.Principal, id string) (task.Task, bool) {
	e := tx.tasks[id]
	if e == nil || !caller.Reaches(e.RoomID) || !seesEveryRoom(caller) && !tx.inRoom(caller.AgentID, e.RoomID) {
		return task.Task{}, false
	}
	return e.Task, true
}

package tasks

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/task"
)

// Created is the outcome of Create.
type Created struct {
	View
	// Repeat means that the task was there already, under the same key.
	Repeat bool
}

// Create adds a task to the named workspace, or the caller's. The draft may give its assignee by name, its room by
// slug and its dependencies by number. It needs tasks:write, membership of the room, and sight of each dependency.
func (s *Service) Create(ctx context.Context, caller identity.Principal, workspaceID string, draft task.Draft) (Created, error) {
	caller, err := s.authority.Require(ctx, caller, identity.TasksWrite)
	if err != nil {
		return Created{}, err
	}
	home, err := s.authority.Workspace(ctx, caller, workspaceID)
	if err != nil {
		return Created{}, err
	}
	if draft, err = s.resolve(ctx, caller, home.ID, draft); err != nil {
		return Created{}, err
	}
	fresh, err := task.New(home.ID, caller.AgentID, draft)
	if err != nil {
		return Created{}, err
	}
	attached, err := s.files.Attachable(ctx, caller, draft.Attachments)
	if err := cmp.Or(err, checkFiles(attached, home.ID)); err != nil {
		return Created{}, err
	}
	var stored task.Task
	err = s.board(home.ID).do(&request{callerID: caller.AgentID, needs: fresh.DependsOn, adds: &fresh, apply: func(tx *transaction) (err error) {
		stored, err = tx.add(caller, fresh, attached)
		return err
	}})
	if err != nil {
		return Created{}, err
	}
	view, err := s.view(ctx, stored)
	return Created{View: view, Repeat: stored.ID != fresh.ID}, err
}

// resolve replaces the draft's names, slugs and numbers by ids.
func (s *Service) resolve(ctx context.Context, caller identity.Principal, workspaceID string, draft task.Draft) (task.Draft, error) {
	if draft.RoomID == "" && caller.Confined() {
		return draft, identity.ErrConfined.Saying("This token is confined to rooms, so its tasks need the roomId of one of them")
	}
	if draft.RoomID != "" {
		room, err := s.rooms.MemberRoom(ctx, caller, draft.RoomID)
		if err != nil {
			return draft, err
		}
		if draft.RoomID = room.ID; room.WorkspaceID != workspaceID {
			return draft, fault.Field("roomId", "must be a room of the task's workspace")
		}
	}
	draft.DependsOn = slices.Clone(draft.DependsOn)
	for i, ref := range draft.DependsOn[:min(len(draft.DependsOn), task.MaxDependencies)] {
		id, err := s.idOf(ctx, workspaceID, ref)
		if errors.Is(err, task.ErrNotFound) {
			return draft, unknownDependency(i)
		} else if err != nil {
			return draft, err
		}
		draft.DependsOn[i] = id
	}
	var err error
	draft.AssigneeID, err = s.resolveAssignee(ctx, workspaceID, draft.RoomID, draft.AssigneeID)
	return draft, err
}

// resolveAssignee refuses an agent that could never claim the task.
func (s *Service) resolveAssignee(ctx context.Context, workspaceID, roomID string, ref *string) (*string, error) {
	if ref == nil {
		return nil, nil
	}
	if strings.TrimSpace(*ref) == "" {
		return new(""), nil
	}
	agent, err := s.agentIn(ctx, workspaceID, "assignee", *ref)
	if err != nil {
		return nil, err
	}
	if agent.Status == identity.Decommissioned {
		return nil, identity.ErrAgentNotActive.Saying("The assignee %s is decommissioned", agent.Name)
	}
	if member, err := s.seesRoom(ctx, identity.Principal{AgentID: agent.ID}, roomID); err != nil || !member {
		return nil, cmp.Or(err, fault.Field("assignee", "must be a member of the task's room"))
	}
	return &agent.ID, nil
}

// agentIn finds the agent of a workspace that a field names.
func (s *Service) agentIn(ctx context.Context, workspaceID, field, ref string) (identity.Agent, error) {
	agent, err := s.authority.Agent(ctx, identity.Principal{WorkspaceID: workspaceID}, ref)
	if errors.Is(err, identity.ErrAgentNotFound) {
		return agent, identity.ErrAgentNotFound.Saying("%s must be the name or id of an agent of this workspace", field)
	}
	return agent, err
}

func unknownDependency(index int) error {
	return fault.Field("dependsOn", fmt.Sprintf("entry %d is not a task that you can read", index))
}

// add returns the new task, or the one that was first made with its key.
func (tx *transaction) add(caller identity.Principal, t task.Task, attached []file.File) (task.Task, error) {
	if id, repeated := tx.created[keyOf(t)]; repeated {
		if first := tx.tasks[id]; first != nil && first.Fingerprint == t.Fingerprint {
			return first.Task, nil
		}
		return t, task.ErrKeyReuse
	}
	if err := tx.checkOpenCount(t.CreatorID); err != nil {
		return t, err
	}
	waitingFor, err := tx.unfinished(caller, t)
	if err != nil {
		return t, err
	}
	t.FileCount = len(attached)
	if t, err = tx.askApproval(caller, t.Add(tx.lastNumber+1, waitingFor, tx.now), attached); err != nil {
		return t, err
	}
	if err := tx.attach(t.ID, attached); err != nil {
		return t, err
	}
	if tx.lastNumber++; t.Key != "" {
		tx.created[keyOf(t)] = t.ID
	}
	tx.put(caller, audit.TaskCreated, t)
	return t, tx.each(waitingFor, func(dependency task.Task) error {
		if !dependency.HasDependents {
			dependency.HasDependents = true
			tx.put(caller, unaudited, dependency)
		}
		return nil
	})
}

// checkOpenCount needs a request that adds a task of the creator.
func (tx *transaction) checkOpenCount(creatorID string) error {
	if limit := tx.settings.MaxOpenPerAgent; limit > 0 && tx.openCounts[creatorID] >= limit {
		return task.ErrTooMany.Saying("An agent may have at most %d open tasks; wait for some to end, or cancel them", limit)
	}
	return nil
}

// unfinished checks the task's dependencies, and returns those that are not done.
func (tx *transaction) unfinished(caller identity.Principal, t task.Task) (ids []string, err error) {
	if len(t.DependsOn) > 0 {
		// Whoever claims the task reads their results, and that could be the creator.
		if err := caller.Need(identity.TasksRead); err != nil {
			return nil, err
		}
	}
	for i, id := range t.DependsOn {
		dependency, seen := tx.visible(caller, id)
		switch {
		case !seen:
			return nil, unknownDependency(i)
		case dependency.RoomID != "" && dependency.RoomID != t.RoomID:
			return nil, fault.Field("dependsOn", fmt.Sprintf("entry %d belongs to a room, so only a task of that room can depend on it", i))
		case dependency.Status != task.Done:
			ids = append(ids, id)
		}
	}
	return ids, nil
}

package ports

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/task"
)

// Tasks stores tasks, and returns their JSON byte for byte. The use cases change a workspace's
// tasks in batches, one transaction at a time, so most methods take many things at once.
type Tasks interface {
	TaskRecords
	TaskQueue
	TaskUpkeep
}

// TaskRecords writes and finds tasks.
type TaskRecords interface {
	// Serialize makes other calls of Serialize on the workspace wait until the transaction
	// ends, and then returns the number of its newest task and the database's time.
	Serialize(ctx context.Context, workspaceID string) (lastNumber int64, now time.Time, err error)
	// Save stores changes to the tasks of a workspace that the transaction has serialized.
	Save(ctx context.Context, changes TaskChanges) error
	// Find returns those of the tasks that exist, in any order.
	Find(ctx context.Context, ids []string) ([]task.Task, error)
	// Summaries is Find for less of each task.
	Summaries(ctx context.Context, ids []string) ([]task.Summary, error)
	// IDOf returns the id of a workspace's task, or task.ErrNotFound.
	IDOf(ctx context.Context, workspaceID string, number int64) (string, error)
	// OfProposal returns the task whose ProposalID this is, or task.ErrNotFound.
	OfProposal(ctx context.Context, proposalID string) (task.Task, error)
	// Created returns the tasks whose creator and Key are among the keys. It needs a transaction.
	Created(ctx context.Context, keys []TaskKey) ([]task.Task, error)
	// OpenCounts returns the sum of TaskChanges.Opened for each of the creators. It needs a transaction.
	OpenCounts(ctx context.Context, creatorIDs []string) (map[string]int, error)
	// Dependents returns the ids of up to limit tasks that depend on one and have a higher number than after, by rising number. It needs a transaction.
	Dependents(ctx context.Context, id string, after int64, limit int) ([]string, error)
	// List returns the tasks that match, newest first.
	List(ctx context.Context, filter TaskFilter) ([]TaskEntry, error)
	// Attempts returns up to limit of the TaskChanges.Attempts of a task that have a higher number than after, oldest first.
	Attempts(ctx context.Context, id string, after, limit int) ([]task.Attempt, error)
	// RoomsOf returns, by agent, the rooms of which each is a member: among roomIDs, or all if that is nil.
	RoomsOf(ctx context.Context, agentIDs, roomIDs []string) (map[string][]string, error)
}

// TaskQueue finds the tasks that are claimable, at a cost that does not grow with the others. Its methods need a transaction.
type TaskQueue interface {
	// Audiences returns, for each prefix, the first limit distinct Audience.Keys that begin with it among the workspace's claimable tasks.
	Audiences(ctx context.Context, workspaceID string, prefixes []string, limit int) ([][]string, error)
	// Next returns, for each selection, its claimable tasks by rising priority and then number.
	Next(ctx context.Context, workspaceID string, selections []TaskSelection) ([][]TaskEntry, error)
	// Claimed returns the tasks whose latest holder and ClaimKey are among the keys.
	Claimed(ctx context.Context, keys []TaskKey) ([]task.Task, error)
	// Active reports which of the agents are active.
	Active(ctx context.Context, agentIDs []string) (map[string]bool, error)
	// Due returns the ids of up to limit of the workspace's tasks whose DueAt is not after now, earliest first.
	Due(ctx context.Context, workspaceID string, now time.Time, limit int) ([]string, error)
}

// TaskUpkeep serves the background jobs, across workspaces.
type TaskUpkeep interface {
	// DueWorkspaces returns the workspaces that have a task whose DueAt has come, by the database's clock.
	DueWorkspaces(ctx context.Context) ([]string, error)
	// Orphaned returns, by workspace, the ids of up to limit open tasks whose room no longer exists.
	Orphaned(ctx context.Context, limit int) (map[string][]string, error)
	// Stale returns, by workspace, the ids of up to limit tasks that ended before the time and that no open task depends on.
	Stale(ctx context.Context, before time.Time, limit int) (map[string][]string, error)
	// Delete removes tasks with their attempts, and their record of what they depend on.
	Delete(ctx context.Context, ids []string) error
	// Reports returns up to limit stored reports whose id is above after, by rising id.
	Reports(ctx context.Context, after string, limit int) ([]task.Report, error)
	DeleteReports(ctx context.Context, ids []string) error
	// Depth counts the open tasks of a workspace, or of all if its id is empty.
	Depth(ctx context.Context, workspaceID string) (task.Depth, error)
}

// TaskChanges is what a transaction has done to one workspace's tasks.
type TaskChanges struct {
	WorkspaceID string
	// Added are new, and take the numbers that follow the workspace's last.
	Added []task.Task
	// Updated have changed in anything but their Content.
	Updated []task.Task
	// Edited have changed in their Content, other than in RoomID and DependsOn. They are in Updated too.
	Edited []task.Task
	// Attempts holds, by task, the attempts that are no longer its latest.
	Attempts map[string][]task.Attempt
	// Opened holds, by creator, how many more of its tasks are open. It may be negative.
	Opened  map[string]int
	Reports []task.Report
}

// TaskKey is an idempotency key of an agent.
type TaskKey struct{ AgentID, Key string }

// TaskEntry is a task's place in a queue or a list.
type TaskEntry struct {
	ID       string
	Number   int64
	Priority int
	// Size is that of task.Task.Size.
	Size int
}

// TaskSelection selects up to Limit claimable tasks of exactly one audience. Queue and CreatorID narrow it if they are set.
type TaskSelection struct {
	Audience  task.Audience
	Queue     string
	CreatorID string
	Limit     int
}

// TaskFilter selects up to Limit of a workspace's tasks by the fields that are set.
type TaskFilter struct {
	WorkspaceID string
	Statuses    []task.Status
	Queue       string
	AssigneeID  string
	CreatorID   string
	RoomID      string
	// HolderID is the agent of the latest attempt.
	HolderID string
	// MemberID leaves out the tasks of rooms that this agent is not a member of.
	MemberID string
	// Before keeps the tasks with a lower number.
	Before int64
	Limit  int
}

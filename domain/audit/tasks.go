package audit

// The actions on tasks and locks.
const (
	TaskCreated   Action = "task.created"
	TaskUpdated   Action = "task.updated"
	TaskClaimed   Action = "task.claimed"
	TaskCompleted Action = "task.completed"
	TaskFailed    Action = "task.failed"
	TaskReleased  Action = "task.released"
	TaskExpired   Action = "task.expired"
	TaskCancelled Action = "task.cancelled"
	TaskRetried   Action = "task.retried"
	LockAcquired  Action = "lock.acquired"
	LockReleased  Action = "lock.released"
)

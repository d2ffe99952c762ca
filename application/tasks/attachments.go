package tasks

import (
	"context"
	"errors"
	"slices"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/task"
)

const attachmentKind = "task"

// mayReadFilesOf lets whoever may read a task read its files.
func (s *Service) mayReadFilesOf(ctx context.Context, caller identity.Principal, taskID string) (bool, error) {
	_, err := s.find(ctx, caller, identity.TasksRead, taskID)
	if errors.Is(err, task.ErrNotFound) || fault.Is(err, fault.Forbidden) {
		return false, nil
	}
	return err == nil, err
}

// checkFiles keeps an operator from handing one workspace's files to another.
func checkFiles(list []file.File, workspaceID string) error {
	if slices.ContainsFunc(list, func(f file.File) bool { return f.WorkspaceID != workspaceID }) {
		return fault.Field("attachments", "must be files of the task's workspace")
	}
	return nil
}

// attach may find a file deleted when it has attached others already, so any failure ends the transaction.
func (tx *transaction) attach(taskID string, list []file.File) error {
	if err := tx.files.Attach(tx.ctx, file.Owner{Kind: attachmentKind, ID: taskID}, list); err != nil {
		return abortError{err}
	}
	return nil
}

// attachmentsOf returns the files of the tasks, by task. Tasks that never had any cost no query.
func (s *Service) attachmentsOf(ctx context.Context, list ...task.Task) (map[string][]file.File, error) {
	var ids []string
	for _, t := range list {
		if t.FileCount > 0 {
			ids = append(ids, t.ID)
		}
	}
	if len(ids) == 0 {
		return nil, nil
	}
	return s.files.Attached(ctx, attachmentKind, ids)
}

package tasks

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/tool"
	"github.com/agenthub-go/agenthub/application/tasks"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

const (
	// toolLease is long because a model forgets to renew.
	toolLease = time.Hour
	toolPage  = 30
)

func (t tools) create(c *tool.Call, a draftFields) (summaryJSON, error) {
	created, err := t.service.Create(c.Context, c.Caller, "", a.draft())
	summary := summarize(created.View)
	summary.Next = "Call get_task with waitSeconds for its result."
	return summary, err
}

type listArguments struct {
	Status   string `json:"status"`
	Queue    string `json:"queue"`
	Assignee string `json:"assignee"`
	Creator  string `json:"creator"`
	Cursor   string `json:"cursor"`
}

type listJSON struct {
	Tasks      []summaryJSON `json:"tasks"`
	HasMore    bool          `json:"hasMore,omitempty"`
	NextCursor string        `json:"nextCursor,omitempty"`
}

func (t tools) list(c *tool.Call, a listArguments) (listJSON, error) {
	page, err := t.service.List(c.Context, c.Caller, tasks.Query{
		Statuses: wire.CommaSeparated([]string{a.Status}), Queue: a.Queue, Assignee: a.Assignee, Creator: a.Creator, Cursor: a.Cursor, Limit: toolPage,
	})
	return listJSON{Tasks: wire.List(page.Tasks, summarize), HasMore: page.NextCursor != "", NextCursor: page.NextCursor}, err
}

type getArguments struct {
	ID     reference     `json:"taskId"      validate:"required"`
	Wait   input.Seconds `json:"waitSeconds" validate:"max=60"`
	Field  string        `json:"field"`
	Offset int           `json:"offset"      validate:"min=0"`
}

func (t tools) get(c *tool.Call, a getArguments) (detailJSON, error) {
	found, err := t.service.Get(c.Waiting, c.Caller, string(a.ID), a.Wait.Duration)
	if err != nil {
		return detailJSON{}, err
	}
	if a.Field != "" {
		return fieldOf(found, a.Field, a.Offset)
	}
	detail := describe(found)
	if found.Status.Open() {
		detail.Next = strings.TrimSpace("It has not ended; waitSeconds waits for that. " + detail.Next)
	}
	return detail, nil
}

type claimArguments struct {
	ID    reference     `json:"taskId"`
	Queue string        `json:"queue"`
	Wait  input.Seconds `json:"waitSeconds" validate:"max=60"`
	Lease input.Seconds `json:"leaseSeconds"`
}

type claimJSON struct {
	Task *detailJSON `json:"task"`
	Next string      `json:"next"`
}

func (t tools) claim(c *tool.Call, a claimArguments) (claimJSON, error) {
	lease := cmp.Or(a.Lease.Duration, toolLease)
	claimed := make([]tasks.View, 1)
	var err error
	if a.ID != "" {
		claimed[0], err = t.service.ClaimOne(c.Context, c.Caller, string(a.ID), &lease)
	} else {
		claimed, err = t.service.Claim(c.Waiting, c.Caller, tasks.Claim{Queue: a.Queue, Wait: a.Wait.Duration, Lease: &lease})
	}
	if err != nil || len(claimed) == 0 {
		return claimJSON{Next: "No task is ready for you. waitSeconds waits for one."}, err
	}
	held := claimed[0]
	return claimJSON{Task: new(describe(held)), Next: fmt.Sprintf(
		"It is yours until %s, %s from now; then another agent may take it. Before that, call update_task with taskId %d and attempt %d to complete, fail or renew it.",
		stamp.Format(held.LeaseExpiresAt), lease, held.Number, held.Latest.Number)}, nil
}

type updateArguments struct {
	ID          reference       `json:"taskId" validate:"required"`
	Action      string          `json:"action"`
	Attempt     int             `json:"attempt"`
	Result      json.RawMessage `json:"result"`
	Attachments []string        `json:"attachments"`
	Error       string          `json:"error"`
	Retry       *bool           `json:"retry"`
	Progress    json.RawMessage `json:"progress"`
}

func (t tools) update(c *tool.Call, a updateArguments) (summaryJSON, error) {
	var moved tasks.View
	var err error
	switch id := string(a.ID); strings.ToLower(strings.TrimSpace(a.Action)) {
	case "complete":
		moved, err = t.service.Complete(c.Context, c.Caller, id, a.Attempt, tasks.Completion{Result: a.Result, Attachments: a.Attachments})
	case "fail":
		moved, err = t.service.Fail(c.Context, c.Caller, id, a.Attempt, a.Error, *cmp.Or(a.Retry, new(true)))
	case "renew", "heartbeat":
		moved, err = t.service.Heartbeat(c.Context, c.Caller, id, a.Attempt, a.Progress)
	case "release":
		moved, err = t.service.Release(c.Context, c.Caller, id, a.Attempt)
	case "cancel":
		moved, err = t.service.Cancel(c.Context, c.Caller, id)
	case "retry":
		moved, err = t.service.Retry(c.Context, c.Caller, id)
	default:
		err = fault.Field("action", "must be one of: complete, fail, renew, release, cancel, retry")
	}
	return summarize(moved), err
}

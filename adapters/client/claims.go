package client

import (
	"cmp"
	"context"
	"encoding/json"
	"time"
)

// Claim asks for the next tasks. Every field is optional.
type Claim struct {
	// Queue is any if empty.
	Queue string `json:"queue,omitempty"`
	// Creators keeps to the tasks that these agents have made.
	Creators []string `json:"creators,omitempty"`
	// Limit is from 1, the default, to 100.
	Limit int `json:"limit,omitempty"`
	// Key makes the claim safe to repeat. One is made up if it is empty.
	Key string `json:"key,omitempty"`
	// Lease is 5 minutes if zero.
	Lease time.Duration `json:"-"`
	// Wait is how long to wait for a first task, at most a minute.
	Wait time.Duration `json:"-"`
}

// Completion is what an attempt has to show.
type Completion struct {
	// Result is any JSON to 256 KiB.
	Result json.RawMessage `json:"result,omitempty"`
	// Attachments are the ids of files.
	Attachments []string `json:"attachments,omitempty"`
}

type leaseField struct {
	Lease float64 `json:"leaseSeconds,omitempty"`
}

type attemptField struct {
	Attempt int `json:"attempt"`
}

// ClaimTasks takes the most urgent, then oldest, ready tasks that the agent may take. There may be none.
func (c *Client) ClaimTasks(ctx context.Context, claim Claim) ([]Task, error) {
	claim.Key = cmp.Or(claim.Key, newKey())
	r := post(struct {
		Claim
		leaseField
		Wait float64 `json:"wait,omitempty"`
	}{claim, leaseField{claim.Lease.Seconds()}, claim.Wait.Seconds()}, "/api/v1/tasks/claim").asIdempotent()
	r.waitInBody = claim.Wait
	answer, err := fetch[TaskPage](ctx, c, r)
	return answer.Tasks, err
}

// ClaimTask takes one task by its id, or fails with [CodeTaskNotReady]. A zero lease is 5 minutes.
func (c *Client) ClaimTask(ctx context.Context, id string, lease time.Duration) (Task, error) {
	return fetch[Task](ctx, c, post(leaseField{lease.Seconds()}, "/api/v1/tasks/{}/claim", id))
}

// HeartbeatTask renews an attempt's lease, and notes its progress unless that is empty.
// Like the three below, it fails with [CodeLeaseLost] unless the agent holds the attempt.
func (c *Client) HeartbeatTask(ctx context.Context, id string, attempt int, progress string) (Task, error) {
	return fetch[Task](ctx, c, post(struct {
		attemptField
		Progress string `json:"progress,omitempty"`
	}{attemptField{attempt}, progress}, "/api/v1/tasks/{}/heartbeat", id).asIdempotent())
}

// CompleteTask ends a task as done.
func (c *Client) CompleteTask(ctx context.Context, id string, attempt int, completion Completion) (Task, error) {
	return fetch[Task](ctx, c, post(struct {
		attemptField
		Completion
	}{attemptField{attempt}, completion}, "/api/v1/tasks/{}/complete", id).asIdempotent())
}

// FailTask uses up an attempt. With retry, a task that has attempts left is ready again after a pause.
func (c *Client) FailTask(ctx context.Context, id string, attempt int, reason string, retry bool) (Task, error) {
	return fetch[Task](ctx, c, post(struct {
		attemptField
		Error string `json:"error"`
		Retry bool   `json:"retry"`
	}{attemptField{attempt}, reason, retry}, "/api/v1/tasks/{}/fail", id).asIdempotent())
}

// ReleaseTask gives a task back, using up no attempt.
func (c *Client) ReleaseTask(ctx context.Context, id string, attempt int) (Task, error) {
	return fetch[Task](ctx, c, post(attemptField{attempt}, "/api/v1/tasks/{}/release", id).asIdempotent())
}

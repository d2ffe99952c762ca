package tasks

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"strings"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/proposals"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/task"
)

// plan is the task as its approver reads it.
type plan struct {
	TaskID      string          `json:"taskId"`
	Title       string          `json:"title"`
	Body        string          `json:"body,omitempty"`
	Input       json.RawMessage `json:"input,omitempty"`
	Queue       string          `json:"queue"`
	AssigneeID  string          `json:"assigneeId,omitempty"`
	Capability  string          `json:"capability,omitempty"`
	RoomID      string          `json:"roomId,omitempty"`
	Priority    int             `json:"priority"`
	MaxAttempts int             `json:"maxAttempts"`
	DependsOn   []string        `json:"dependsOn,omitempty"`
	NotBefore   string          `json:"notBefore,omitempty"`
	Attachments []planFile      `json:"attachments,omitempty"`
}

type planFile struct {
	ID     string `json:"id"`
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
}

// planContext says whose plan it is, for as long as the proposal is kept.
type planContext struct {
	Task struct {
		ID     string `json:"id"`
		RoomID string `json:"roomId,omitempty"`
	} `json:"agenthubTask"`
}

// askApproval makes the proposal of a task that awaits one.
func (tx *transaction) askApproval(actor identity.Principal, t task.Task, attached []file.File) (task.Task, error) {
	if t.Gate != task.Awaiting {
		return t, nil
	}
	content, err := contentOf(t, attached)
	if err != nil {
		return t, err
	}
	p, err := tx.proposals.Open(tx.ctx, tx.change, actor, t.WorkspaceID, t.CreatorID, content)
	if fault.Is(err, fault.Invalid) && fault.From(err).Details["actions"] != "" {
		return t, fault.Field("input", fault.From(err).Details["actions"]+", since an admin must read it")
	}
	t.ProposalID = p.ID
	return t, err
}

func contentOf(t task.Task, attached []file.File) (proposal.Content, error) {
	shown := plan{
		TaskID: t.ID, Title: t.Title, Body: t.Body, Input: t.Input, Queue: t.Queue, AssigneeID: t.AssigneeID, Capability: t.Capability,
		RoomID: t.RoomID, Priority: t.Priority, MaxAttempts: t.MaxAttempts, DependsOn: t.DependsOn,
	}
	if !t.NotBefore.IsZero() {
		shown.NotBefore = stamp.Format(t.NotBefore)
	}
	for _, f := range attached {
		shown.Attachments = append(shown.Attachments, planFile{ID: f.ID, Name: f.Name, SHA256: f.SHA256})
	}
	var action bytes.Buffer
	encoder := json.NewEncoder(&action)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(shown); err != nil {
		return proposal.Content{}, err
	}
	var about planContext
	about.Task.ID, about.Task.RoomID = t.ID, t.RoomID
	encoded, err := json.Marshal(about)
	// The intent goes into events and lists, where a room's text must not.
	intent := "Run task " + t.Label()
	if t.RoomID == "" {
		intent += ": " + t.Title
	}
	return proposal.Content{Intent: intent, Context: encoded, Actions: []json.RawMessage{action.Bytes()}}, err
}

// useApproval applies the proposal of a task that is about to be claimed, or cancels the task if the approval has expired.
func (tx *transaction) useApproval(claimer identity.Principal, t task.Task) (task.Task, error) {
	p, err := tx.proposals.Settle(tx.ctx, tx.change, claimer, t.ProposalID, func(p proposal.Proposal) proposal.Proposal {
		return p.Use(claimer.AgentID, stamp.Now())
	})
	if errors.Is(err, proposal.ErrNotFound) {
		p.Status, err = proposal.Expired, nil
	}
	if err != nil || p.Status == proposal.Applied {
		return t, err
	}
	return tx.refuse(hub, t, p)
}

func (tx *transaction) withdrawApproval(actor identity.Principal, t task.Task) error {
	if t.Gate != task.Awaiting && t.Gate != task.Approved {
		return nil
	}
	_, err := tx.proposals.Settle(tx.ctx, tx.change, actor, t.ProposalID, func(p proposal.Proposal) proposal.Proposal {
		return p.Withdraw(actor.AgentID, "Task "+t.Label()+" was cancelled", stamp.Now())
	})
	if errors.Is(err, proposal.ErrNotFound) {
		return nil
	}
	return err
}

// refuse cancels a task whose proposal was rejected or has expired.
func (tx *transaction) refuse(actor identity.Principal, t task.Task, p proposal.Proposal) (task.Task, error) {
	reason := "Its proposal expired"
	if p.Status == proposal.Rejected {
		reason = strings.TrimSuffix("Its proposal was rejected: "+p.Reason, ": ")
	}
	t, err := t.Cancel(reason, tx.now)
	return tx.accept(actor, audit.TaskCancelled, t, err)
}

// followProposal locks the tasks before their proposal is locked, as a claim does.
func (s *Service) followProposal(ctx context.Context, change *journal.Change, proposalID string) (proposals.Moved, error) {
	found, err := s.store.Tasks.OfProposal(ctx, proposalID)
	if errors.Is(err, task.ErrNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	tx, err := s.begin(ctx, change, found.WorkspaceID)
	return func(actor identity.Principal, p proposal.Proposal) error {
		if p.Status == proposal.Applied {
			return proposal.ErrConflict.Saying("The proposal belongs to task %s, and only that task's first claim applies it", found.Label())
		}
		if err := tx.each([]string{found.ID}, func(t task.Task) error { return tx.decide(actor, t, p) }); err != nil {
			return err
		}
		return tx.finish()
	}, err
}

func (tx *transaction) decide(actor identity.Principal, t task.Task, p proposal.Proposal) (err error) {
	switch {
	case t.ProposalID != p.ID || !t.Status.Open():
	case p.Status == proposal.Approved:
		tx.put(actor, unaudited, t.Approve(tx.now))
	case p.Status == proposal.Rejected || p.Status == proposal.Expired:
		_, err = tx.refuse(actor, t, p)
	}
	return err
}

// withholdsPlan keeps a room's task from those outside the room, who may still read the workspace's proposals.
func (s *Service) withholdsPlan(ctx context.Context, caller identity.Principal, p proposal.Proposal) (bool, error) {
	var about planContext
	if !bytes.HasPrefix(p.Context, []byte(`{"agenthubTask":`)) {
		return false, nil
	}
	_ = json.Unmarshal(p.Context, &about) // a context that only looks like a task's names no room
	seen, err := s.seesRoom(ctx, caller, about.Task.RoomID)
	return !seen, err
}

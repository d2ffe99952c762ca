package tasks

import (
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/tasks"
	"github.com/agenthub-go/agenthub/domain/task"
)

// failureShownFor outlasts a weekend. After it, a failed task that nobody retried counts as given up.
const failureShownFor = 3 * 24 * time.Hour

// recentFailures lists the failed tasks that the caller may retry.
func (h pages) recentFailures(c *page.Context) (summary page.Summary, err error) {
	query := tasks.Query{WorkspaceID: c.Workspace.ID, Statuses: []string{string(task.Failed)}, Limit: page.SummaryItems}
	if !c.Admin() {
		query.Creator = c.Caller.AgentID
	}
	found, err := h.service.List(c.Ctx(), c.Caller, query)
	for _, t := range found.Tasks {
		if time.Since(t.EndedAt) < failureShownFor {
			item := itemOf(c, t)
			item.Note, item.At = item.Note+" · "+t.Error, t.EndedAt
			summary.Items = append(summary.Items, item)
		}
	}
	if found.NextCursor != "" && len(summary.Items) == len(found.Tasks) {
		summary.More, summary.Link = "All failed tasks", c.Link("tasks")+"?status=failed"
	}
	return summary, err
}

// workOf lists the tasks that an agent holds, and then those that wait for it.
func (h pages) workOf(c *page.Context, agentID string) (page.Panel, error) {
	panel := page.Panel{Title: "Tasks", Empty: "It holds no task, and none is assigned to it."}
	for _, query := range []tasks.Query{
		{Holder: agentID, Statuses: []string{string(task.Running)}},
		{Assignee: agentID, Statuses: []string{string(task.Ready), string(task.Blocked)}},
	} {
		query.WorkspaceID, query.Limit = c.Workspace.ID, page.SummaryItems
		found, err := h.service.List(c.Ctx(), c.Caller, query)
		if err != nil {
			return panel, err
		}
		for _, t := range found.Tasks {
			panel.Items = append(panel.Items, itemOf(c, t))
		}
		if found.NextCursor != "" {
			panel.More = "It has more than these."
		}
	}
	return panel, nil
}

func itemOf(c *page.Context, t tasks.View) page.Item {
	return page.Item{Title: t.Title, Note: "Task " + t.Label() + " from " + t.CreatorName, Link: c.Link("tasks", t.ID), Status: string(t.Status)}
}

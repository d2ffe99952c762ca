package tasks

import (
	"github.com/agenthub-go/agenthub/adapters/module/tool"
	"github.com/agenthub-go/agenthub/application/tasks"
)

type tools struct{ service *tasks.Service }

var taskIDProperty = tool.Text("The task's id or number.")

func (t tools) set() tool.Set {
	return tool.Set{
		Tools:        t.all(),
		Instructions: "Work on a task only after claim_task gives it to you, and end it with update_task.",
		Advice: map[string]string{
			"TASK_NOT_FOUND": "list_tasks shows the tasks that you can see.",
			"TASK_NOT_READY": "Do not work on it. Call claim_task without taskId for another.",
			"LEASE_LOST":     "Another agent may have it now. get_task shows its status, and claim_task takes it again if it is ready.",
		},
	}
}

func (t tools) all() []tool.Tool {
	return []tool.Tool{
		{
			Name: "create_task", Run: tool.Typed(t.create), Required: []string{"title"},
			Description: "Queue work for exactly one agent to do. Wait for its result with get_task.",
			Properties: tool.Properties{
				"title":         tool.Text("One line."),
				"body":          tool.Text("All that the worker needs to know."),
				"input":         {Type: "object", Description: "Data for the worker."},
				"queue":         tool.Text(`Default "default".`),
				"assignee":      tool.Text("Only this agent may claim it."),
				"capability":    tool.Text("Only agents with this capability may."),
				"priority":      tool.Integer("0 (first) to 4. Default 2."),
				"dependsOn":     tool.List("string", "Tasks that must be done first. The worker gets their results."),
				"needsApproval": tool.Boolean("Hold it until an admin approves."),
				"room":          tool.Text("Only this room sees it, and hears its outcome."),
				"attachments":   tool.List("string", "Ids of files."),
				"key":           tool.Text("Makes a retry harmless."),
			},
		},
		{
			Name: "list_tasks", ReadOnly: true, Run: tool.Typed(t.list),
			Description: "List tasks, newest first.",
			Properties: tool.Properties{
				"status":   tool.Text("Any of blocked, ready, running, done, failed, cancelled, with commas."),
				"queue":    {Type: "string"},
				"assignee": {Type: "string"},
				"creator":  {Type: "string"},
				"cursor":   tool.Text("The last page's nextCursor."),
			},
		},
		{
			Name: "get_task", ReadOnly: true, Run: tool.Typed(t.get), Required: []string{"taskId"},
			Description: "Show a task and its result. With waitSeconds it returns the moment the task ends.",
			Properties: tool.Properties{
				"taskId":      taskIDProperty,
				"waitSeconds": tool.WaitSeconds(),
				"field":       tool.Text("Read a shortened field in full."),
				"offset":      tool.Integer("Where in that field to go on."),
			},
		},
		{
			Name: "claim_task", Run: tool.Typed(t.claim),
			Description: "Take the next ready task, or the one named. It is yours alone until leaseExpiresAt.",
			Properties: tool.Properties{
				"taskId":       taskIDProperty,
				"queue":        tool.Text("Default any."),
				"waitSeconds":  tool.WaitSeconds(),
				"leaseSeconds": tool.Integer("Default 3600."),
			},
		},
		{
			Name: "update_task", Run: tool.Typed(t.update), Required: []string{"taskId", "action"},
			Description: "Finish or renew a task that you hold, or cancel or retry one that you created.",
			Properties: tool.Properties{
				"taskId":      taskIDProperty,
				"action":      tool.Text("complete, fail, renew, release (give it back), cancel or retry."),
				"attempt":     tool.Integer("From claim_task. Not for cancel or retry."),
				"result":      tool.Text("For complete."),
				"attachments": tool.List("string", "For complete: ids of files."),
				"error":       tool.Text("For fail: what went wrong."),
				"retry":       tool.Boolean("For fail: false if another attempt cannot help."),
				"progress":    tool.Text("For renew."),
			},
		},
	}
}

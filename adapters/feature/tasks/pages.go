package tasks

import (
	"embed"
	"encoding/json"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/tasks"
	"github.com/agenthub-go/agenthub/domain/task"
)

//go:embed templates
var templates embed.FS

const cardsInColumn = 8

type pages struct{ service *tasks.Service }

func (h pages) section() page.Section {
	return page.Section{
		Link:       page.Link{Name: "tasks", Label: "Tasks", Icon: "M2.5 4l1.2 1.2L6 3M8.5 4.2h5M2.5 11l1.2 1.2L6 10M8.5 11.2h5"},
		Templates:  templates,
		Summarize:  h.recentFailures,
		AgentPanel: h.workOf,
		Routes: []page.Route{
			page.Get("/tasks", h.board),
			page.Get("/tasks/{task}", h.taskPage),
			page.Post("/tasks/{task}/cancel", h.cancel, h.taskPage),
			page.Post("/tasks/{task}/retry", h.retry, h.taskPage),
		},
	}
}

// column is the newest tasks of one status.
type column struct {
	tasks.Page
	Status task.Status
	// Count is zero where it is not known: ended tasks are too many to count at every refresh.
	Count int
}

// board shows a column for each status, or with a status in the address a longer list of that one.
func (h pages) board(c *page.Context) error {
	query := tasks.Query{WorkspaceID: c.Workspace.ID, Queue: c.Typed("queue"), Limit: cardsInColumn}
	statuses := task.Statuses()
	if chosen := c.Typed("status"); chosen != "" {
		statuses, query.Cursor, query.Limit = []task.Status{task.Status(chosen)}, c.Typed("cursor"), 0
	}
	var depth task.Depth
	var err error
	if query.Queue == "" && c.Admin() {
		depth, err = h.service.Depth(c.Ctx(), c.Caller, c.Workspace.ID)
	}
	counts := map[task.Status]int{task.Blocked: depth.Blocked, task.Ready: depth.Ready, task.Running: depth.Running}
	var columns []column
	empty := true
	for i := 0; err == nil && i < len(statuses); i++ {
		shown := column{Status: statuses[i], Count: counts[statuses[i]]}
		query.Statuses = []string{string(shown.Status)}
		shown.Page, err = h.service.List(c.Ctx(), c.Caller, query)
		columns, empty = append(columns, shown), empty && len(shown.Tasks) == 0
	}
	if err := c.KeepInputError(err); err != nil {
		return err
	}
	return c.At("tasks").Show("tasks", "Tasks", struct {
		*page.View
		Columns []column
		Empty   bool
	}{c.View, columns, empty})
}

func (h pages) taskPage(c *page.Context) error {
	const attemptsShown = 50
	t, err := h.service.Get(c.Ctx(), c.Caller, c.Param("task"), 0)
	if err := c.CheckWorkspace(t.WorkspaceID, err); err != nil {
		return err
	}
	attempts, _, err := h.service.Attempts(c.Ctx(), c.Caller, t.ID, max(t.Latest.Number-attemptsShown, 0))
	if err != nil {
		return err
	}
	dependencies, err := h.service.Dependencies(c.Ctx(), c.Caller, t.ID)
	if err != nil {
		return err
	}
	return c.At("tasks", t.ID).Show("task", "Task "+t.Label(), struct {
		*page.View
		Task         tasks.View
		Attempts     []tasks.Attempt
		Dependencies []task.Summary
		Output       string
	}{c.View, t, attempts, dependencies, outputOf(t.Result)})
}

// outputOf returns the text of a result that is a runner's, {"output": text}, and holds nothing else.
func outputOf(result json.RawMessage) string {
	var fields map[string]string
	if json.Unmarshal(result, &fields) != nil || len(fields) != 1 {
		return ""
	}
	return fields["output"]
}

func (h pages) cancel(c *page.Context) error {
	t, err := h.service.Cancel(c.Ctx(), c.Caller, c.Param("task"))
	return c.Finish(err, c.Link("tasks", t.ID), "The task is cancelled.")
}

func (h pages) retry(c *page.Context) error {
	t, err := h.service.Retry(c.Ctx(), c.Caller, c.Param("task"))
	return c.Finish(err, c.Link("tasks", t.ID), "The task is open again.")
}

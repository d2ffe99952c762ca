package tasks

import (
	"net/http"
	"strconv"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/tasks"
	"github.com/agenthub-go/agenthub/domain/identity"
)

type routes struct{ service *tasks.Service }

func (h routes) all() []route.Route {
	return []route.Route{
		route.Post("/api/v1/tasks", h.create),
		route.Get("/api/v1/tasks", h.list),
		route.Get("/api/v1/tasks/:id", h.get),
		route.Get("/api/v1/tasks/:id/attempts", h.attempts),
		route.Patch("/api/v1/tasks/:id", h.edit),
		route.Post("/api/v1/tasks/:id/cancel", h.cancel),
		route.Post("/api/v1/tasks/:id/retry", h.retry),

		route.Post("/api/v1/tasks/claim", h.claim),
		route.Post("/api/v1/tasks/:id/claim", h.claimOne),
		route.Post("/api/v1/tasks/:id/heartbeat", h.heartbeat),
		route.Post("/api/v1/tasks/:id/complete", h.complete),
		route.Post("/api/v1/tasks/:id/fail", h.fail),
		route.Post("/api/v1/tasks/:id/release", h.release),
	}
}

func (h routes) create(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		wire.InWorkspace
		draftFields
	}](c)
	if err != nil {
		return err
	}
	created, err := h.service.Create(c.Request().Context(), caller, body.WorkspaceID, body.draft())
	if err != nil || created.Repeat {
		return answerTask(c, created.View, err)
	}
	return c.JSON(http.StatusCreated, newTaskJSON(created.View))
}

// more says where a list goes on.
type more struct {
	HasMore    bool    `json:"hasMore"`
	NextCursor *string `json:"nextCursor"`
}

func moreAt(cursor string) more { return more{HasMore: cursor != "", NextCursor: wire.Text(cursor)} }

func (h routes) list(c echo.Context, caller identity.Principal) error {
	query, err := route.Query[struct {
		wire.InWorkspace
		Status   []string `json:"status"`
		Queue    string   `json:"queue"`
		Assignee string   `json:"assignee"`
		Creator  string   `json:"creator"`
		RoomID   string   `json:"roomId"`
		Cursor   string   `json:"cursor"`
		Limit    *int     `json:"limit" validate:"omitnil,min=1"`
	}](c)
	if err != nil {
		return err
	}
	page, err := h.service.List(c.Request().Context(), caller, tasks.Query{
		WorkspaceID: query.WorkspaceID, Statuses: wire.CommaSeparated(query.Status), Queue: query.Queue, Assignee: query.Assignee,
		Creator: query.Creator, Room: query.RoomID, Cursor: query.Cursor, Limit: wire.Value(query.Limit),
	})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct {
		Tasks []taskJSON `json:"tasks"`
		more
	}{wire.List(page.Tasks, newTaskJSON), moreAt(page.NextCursor)})
}

func (h routes) get(c echo.Context, caller identity.Principal) error {
	query, err := route.Query[wire.LongPoll](c)
	if err != nil {
		return err
	}
	ctx, cancel := route.Waiting(c)
	defer cancel()
	t, err := h.service.Get(ctx, caller, route.Param(c, "id"), query.Wait.Duration)
	return answerTask(c, t, err)
}

func (h routes) attempts(c echo.Context, caller identity.Principal) error {
	query, err := route.Query[struct {
		Cursor int `json:"cursor" validate:"min=0"`
	}](c)
	if err != nil {
		return err
	}
	list, hasMore, err := h.service.Attempts(c.Request().Context(), caller, route.Param(c, "id"), query.Cursor)
	if err != nil {
		return err
	}
	var cursor string
	if hasMore {
		cursor = strconv.Itoa(list[len(list)-1].Number)
	}
	return c.JSON(http.StatusOK, struct {
		Attempts []attemptJSON `json:"attempts"`
		more
	}{wire.List(list, newAttemptJSON), moreAt(cursor)})
}

func (h routes) edit(c echo.Context, caller identity.Principal) error {
	// The fields that cannot change are read too, so that they are refused rather than ignored.
	body, err := route.Body[draftFields](c)
	if err != nil {
		return err
	}
	t, err := h.service.Edit(c.Request().Context(), caller, route.Param(c, "id"), body.draft())
	return answerTask(c, t, err)
}

func (h routes) cancel(c echo.Context, caller identity.Principal) error {
	t, err := h.service.Cancel(c.Request().Context(), caller, route.Param(c, "id"))
	return answerTask(c, t, err)
}

func (h routes) retry(c echo.Context, caller identity.Principal) error {
	t, err := h.service.Retry(c.Request().Context(), caller, route.Param(c, "id"))
	return answerTask(c, t, err)
}

func answerTask(c echo.Context, t tasks.View, err error) error {
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newTaskJSON(t))
}

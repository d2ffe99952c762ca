package locks

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/locks"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/lock"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

type routes struct{ service *locks.Service }

func (h routes) all() []route.Route {
	return []route.Route{
		route.Post("/api/v1/locks", h.acquire),
		route.Get("/api/v1/locks", h.list),
		route.Post("/api/v1/locks/:id/renew", h.renew),
		route.Delete("/api/v1/locks/:id", h.release),
	}
}

type lockJSON struct {
	ID          string   `json:"id"`
	WorkspaceID string   `json:"workspaceId"`
	Namespace   string   `json:"namespace"`
	Paths       []string `json:"paths"`
	Shared      bool     `json:"shared"`
	HolderID    string   `json:"holderId"`
	HolderName  string   `json:"holderName"`
	Fence       int64    `json:"fence"`
	Reason      *string  `json:"reason"`
	TTLSeconds  float64  `json:"ttlSeconds"`
	CreatedAt   string   `json:"createdAt"`
	ExpiresAt   string   `json:"expiresAt"`
}

func newLockJSON(l locks.Held) lockJSON {
	return lockJSON{
		ID: l.ID, WorkspaceID: l.WorkspaceID, Namespace: l.Namespace, Paths: l.Paths, Shared: l.Shared, HolderID: l.HolderID, HolderName: l.HolderName,
		Fence: l.Fence, Reason: wire.Text(l.Reason), TTLSeconds: l.TTL.Seconds(), CreatedAt: stamp.Format(l.CreatedAt), ExpiresAt: stamp.Format(l.ExpiresAt),
	}
}

// lockFields are what REST and MCP both take for a new lock.
type lockFields struct {
	Paths     []string       `json:"paths"`
	Namespace string         `json:"namespace"`
	Shared    bool           `json:"shared"`
	TTL       *input.Seconds `json:"ttlSeconds"`
	Reason    string         `json:"reason"`
	Key       string         `json:"key"`
}

func (f lockFields) request() lock.Request {
	return lock.Request{Paths: f.Paths, Namespace: f.Namespace, Shared: f.Shared, TTL: wire.Duration(f.TTL), Reason: f.Reason, Key: f.Key}
}

func (h routes) acquire(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		lockFields
		wire.LongPoll
	}](c)
	if err != nil {
		return err
	}
	ctx, cancel := route.Waiting(c)
	defer cancel()
	acquired, err := h.service.Acquire(ctx, caller, body.request(), body.Wait.Duration)
	switch {
	case err != nil:
		return err
	case acquired.Repeat:
		return c.JSON(http.StatusOK, newLockJSON(acquired.Held))
	default:
		return c.JSON(http.StatusCreated, newLockJSON(acquired.Held))
	}
}

func (h routes) list(c echo.Context, caller identity.Principal) error {
	query, err := route.Query[struct {
		wire.InWorkspace
		Namespace string `json:"namespace"`
		Path      string `json:"path"`
		Holder    string `json:"holder"`
		Cursor    string `json:"cursor"`
		Limit     *int   `json:"limit" validate:"omitnil,min=1"`
	}](c)
	if err != nil {
		return err
	}
	page, err := h.service.List(c.Request().Context(), caller, locks.Query{
		WorkspaceID: query.WorkspaceID, Namespace: query.Namespace, Path: query.Path, Holder: query.Holder, Cursor: query.Cursor, Limit: wire.Value(query.Limit),
	})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct {
		Locks      []lockJSON `json:"locks"`
		HasMore    bool       `json:"hasMore"`
		NextCursor *string    `json:"nextCursor"`
	}{wire.List(page.Locks, newLockJSON), page.NextCursor != "", wire.Text(page.NextCursor)})
}

func (h routes) renew(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		TTL *input.Seconds `json:"ttlSeconds"`
	}](c)
	if err != nil {
		return err
	}
	held, err := h.service.Renew(c.Request().Context(), caller, route.Param(c, "id"), wire.Duration(body.TTL))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newLockJSON(held))
}

func (h routes) release(c echo.Context, caller identity.Principal) error {
	if err := h.service.Release(c.Request().Context(), caller, route.Param(c, "id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

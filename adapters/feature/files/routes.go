package files

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/files"
	"github.com/agenthub-go/agenthub/domain/identity"
)

type routes struct{ service *files.Service }

func (h routes) all() []route.Route {
	return []route.Route{
		route.Post("/api/v1/files", h.upload),
		route.Get("/api/v1/files/:id", h.download),
		{Method: http.MethodHead, Path: "/api/v1/files/:id", Handle: h.download},
		route.Get("/api/v1/files/:id/info", h.describe),
		route.Delete("/api/v1/files/:id", h.delete),
		route.Get("/api/v1/workspaces/:id/storage", h.storage),
		route.Put("/api/v1/workspaces/:id/storage", h.setQuota),
	}
}

func (h routes) upload(c echo.Context, caller identity.Principal) error {
	query, err := route.Query[struct {
		Name string `json:"name"`
	}](c)
	if err != nil {
		return err
	}
	f, err := h.service.Upload(c.Request().Context(), caller, func() (files.Upload, error) {
		return readUpload(c.Response(), c.Request(), query.Name, h.service.MaxSize())
	})
	extendWriteDeadline(c.Response())
	if err != nil {
		return err
	}
	c.Response().Header().Set(echo.HeaderLocation, "/api/v1/files/"+f.ID)
	return c.JSON(http.StatusCreated, wire.NewFile(f))
}

func (h routes) download(c echo.Context, caller identity.Principal) error {
	download, err := h.service.Open(c.Request().Context(), caller, route.Param(c, "id"))
	if err != nil {
		return err
	}
	defer download.Close()
	return serve(c.Response(), c.Request(), download, download.ContentType)
}

func (h routes) describe(c echo.Context, caller identity.Principal) error {
	f, err := h.service.Get(c.Request().Context(), caller, route.Param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.NewFile(f))
}

func (h routes) delete(c echo.Context, caller identity.Principal) error {
	if err := h.service.Delete(c.Request().Context(), caller, route.Param(c, "id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

type storageJSON struct {
	UsedBytes  int64  `json:"usedBytes"`
	QuotaBytes *int64 `json:"quotaBytes"`
}

func (h routes) storage(c echo.Context, caller identity.Principal) error {
	storage, err := h.service.Storage(c.Request().Context(), caller, route.Param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, storageJSON{storage.Used, storage.Quota})
}

func (h routes) setQuota(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		QuotaBytes *int64 `json:"quotaBytes"`
	}](c)
	if err != nil {
		return err
	}
	storage, err := h.service.SetQuota(c.Request().Context(), caller, route.Param(c, "id"), body.QuotaBytes)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, storageJSON{storage.Used, storage.Quota})
}

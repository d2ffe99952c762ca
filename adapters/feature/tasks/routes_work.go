package tasks

import (
	"cmp"
	"encoding/json"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/tasks"
	"github.com/agenthub-go/agenthub/domain/identity"
)

type leaseField struct {
	Lease *input.Seconds `json:"leaseSeconds"`
}

type attemptField struct {
	Attempt int `json:"attempt"`
}

func (h routes) claim(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		wire.LongPoll
		leaseField
		Queue    string   `json:"queue"`
		Creators []string `json:"creators"`
		Limit    *int     `json:"limit"`
		Key      string   `json:"key"`
	}](c)
	if err != nil {
		return err
	}
	ctx, cancel := route.Waiting(c)
	defer cancel()
	claimed, err := h.service.Claim(ctx, caller, tasks.Claim{
		Queue: body.Queue, Creators: body.Creators, Wait: body.Wait.Duration, Lease: wire.Duration(body.Lease), Limit: body.Limit, Key: body.Key,
	})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct {
		Tasks []taskJSON `json:"tasks"`
	}{wire.List(claimed, newClaimedJSON)})
}

func (h routes) claimOne(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[leaseField](c)
	if err != nil {
		return err
	}
	t, err := h.service.ClaimOne(c.Request().Context(), caller, route.Param(c, "id"), wire.Duration(body.Lease))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newClaimedJSON(t))
}

func (h routes) heartbeat(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		attemptField
		Progress json.RawMessage `json:"progress"`
	}](c)
	if err != nil {
		return err
	}
	t, err := h.service.Heartbeat(c.Request().Context(), caller, route.Param(c, "id"), body.Attempt, body.Progress)
	return answerTask(c, t, err)
}

func (h routes) complete(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		attemptField
		Result      json.RawMessage `json:"result"`
		Attachments []string        `json:"attachments"`
	}](c)
	if err != nil {
		return err
	}
	t, err := h.service.Complete(c.Request().Context(), caller, route.Param(c, "id"), body.Attempt, tasks.Completion{Result: body.Result, Attachments: body.Attachments})
	return answerTask(c, t, err)
}

func (h routes) fail(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		attemptField
		Error string `json:"error"`
		Retry *bool  `json:"retry"`
	}](c)
	if err != nil {
		return err
	}
	t, err := h.service.Fail(c.Request().Context(), caller, route.Param(c, "id"), body.Attempt, body.Error, *cmp.Or(body.Retry, new(true)))
	return answerTask(c, t, err)
}

func (h routes) release(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[attemptField](c)
	if err != nil {
		return err
	}
	t, err := h.service.Release(c.Request().Context(), caller, route.Param(c, "id"), body.Attempt)
	return answerTask(c, t, err)
}

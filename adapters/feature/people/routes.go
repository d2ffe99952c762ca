package people

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/people"
	"github.com/agenthub-go/agenthub/domain/identity"
)

type routes struct{ service *people.Service }

func (h routes) all() []route.Route {
	return []route.Route{
		route.Get("/api/v1/people/:id", h.get),
		route.Patch("/api/v1/people/:id", h.setEmail),
		route.Put("/api/v1/people/:id/agents/:agentId", h.assign),
		route.Delete("/api/v1/people/:id/agents/:agentId", h.unassign),
		route.Get("/api/v1/workspaces/:id/approval-policy", h.getPolicy),
		route.Put("/api/v1/workspaces/:id/approval-policy", h.setPolicy),
	}
}

type personJSON struct {
	ID       string   `json:"id"`
	Name     string   `json:"name"`
	Email    *string  `json:"email"`
	Issuer   *string  `json:"issuer"`
	Subject  *string  `json:"subject"`
	AgentIDs []string `json:"agentIds"`
}

func answerPerson(c echo.Context, p people.Details, err error) error {
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, personJSON{
		ID: p.ID, Name: p.Name, Email: wire.Text(p.Email), Issuer: wire.Text(p.Person.Issuer), Subject: wire.Text(p.Person.Subject),
		AgentIDs: wire.List(p.Agents, func(agent identity.Agent) string { return agent.ID }),
	})
}

func (h routes) get(c echo.Context, caller identity.Principal) error {
	person, err := h.service.Get(c.Request().Context(), caller, route.Param(c, "id"))
	return answerPerson(c, person, err)
}

func (h routes) setEmail(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		Email string `json:"email"`
	}](c)
	if err != nil {
		return err
	}
	person, err := h.service.SetEmail(c.Request().Context(), caller, route.Param(c, "id"), body.Email)
	return answerPerson(c, person, err)
}

func (h routes) assign(c echo.Context, caller identity.Principal) error {
	if err := h.service.Assign(c.Request().Context(), caller, route.Param(c, "id"), route.Param(c, "agentId")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

func (h routes) unassign(c echo.Context, caller identity.Principal) error {
	if err := h.service.Unassign(c.Request().Context(), caller, route.Param(c, "id"), route.Param(c, "agentId")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

// policyJSON is what REST and the console's form both take.
type policyJSON struct {
	RequirePerson *bool `json:"requirePerson"`
}

func (h routes) getPolicy(c echo.Context, caller identity.Principal) error {
	required, err := h.service.RequiresPerson(c.Request().Context(), caller, route.Param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, policyJSON{&required})
}

func (h routes) setPolicy(c echo.Context, caller identity.Principal) error {
	policy, err := route.Body[policyJSON](c)
	if err != nil {
		return err
	}
	if err := h.service.SetRequiresPerson(c.Request().Context(), caller, route.Param(c, "id"), policy.RequirePerson); err != nil {
		return err
	}
	return c.JSON(http.StatusOK, policy)
}

package people

import (
	"embed"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/people"
)

//go:embed templates
var templates embed.FS

type pages struct{ service *people.Service }

func (h pages) section() page.Section {
	section := page.Section{
		AgentLink: page.Link{Name: "person", Label: "E-mail and agents", PeopleOnly: true},
		Templates: templates,
		Routes: []page.Route{
			page.Get("/agents/{agent}/person", h.person),
			page.Post("/agents/{agent}/person/email", h.setEmail, h.person),
			page.Post("/agents/{agent}/person/assign", h.assign, h.person),
			page.Post("/agents/{agent}/person/unassign", h.unassign, h.person),
			page.Get("/approval-policy", h.policy),
			page.Post("/approval-policy", h.setPolicy, h.policy),
		},
	}
	if h.service.HasSignOn() {
		section.SignOnPath = signOnPath
		section.OpenRoutes = []page.Route{page.Get(signOnPath, h.startSignOn), page.Get(callbackPath, h.finishSignOn)}
	}
	return section
}

func (h pages) person(c *page.Context) error {
	person, err := h.service.Get(c.Ctx(), c.Caller, c.Param("agent"))
	if err := c.CheckWorkspace(person.WorkspaceID, err); err != nil {
		return err
	}
	return c.At("agents", person.ID, "person").Show("person", person.Name, struct {
		*page.View
		Person people.Details
	}{c.View, person})
}

func backToPerson(c *page.Context, err error, notice string) error {
	return c.Finish(err, c.Link("agents", c.Param("agent"), "person"), notice)
}

func (h pages) setEmail(c *page.Context) error {
	_, err := h.service.SetEmail(c.Ctx(), c.Caller, c.Param("agent"), c.Typed("email"))
	return backToPerson(c, err, "The address is saved.")
}

func (h pages) assign(c *page.Context) error {
	return backToPerson(c, h.service.Assign(c.Ctx(), c.Caller, c.Param("agent"), c.Typed("agent")), "The agent is assigned.")
}

func (h pages) unassign(c *page.Context) error {
	return backToPerson(c, h.service.Unassign(c.Ctx(), c.Caller, c.Param("agent"), c.Typed("assigned")), "The agent is no longer assigned.")
}

func (h pages) policy(c *page.Context) error {
	required, err := h.service.RequiresPerson(c.Ctx(), c.Caller, c.Workspace.ID)
	if err != nil {
		return err
	}
	c.At("approval-policy").Section = "approvals"
	return c.Show("approval-policy", "Who may approve", struct {
		*page.View
		Required bool
	}{c.View, required})
}

func (h pages) setPolicy(c *page.Context) error {
	form, err := page.Read[policyJSON](c)
	if err == nil {
		err = h.service.SetRequiresPerson(c.Ctx(), c.Caller, c.Workspace.ID, form.RequirePerson)
	}
	return c.Finish(err, c.Link("approval-policy"), "The policy is saved.")
}

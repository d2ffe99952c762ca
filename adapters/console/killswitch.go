package console

import (
	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

type switchForm struct {
	Enabled *bool `json:"enabled"`
}

func (s *Server) setKillSwitch(c *page.Context) error {
	form, err := page.Read[switchForm](c)
	if err != nil {
		return err
	}
	state, err := s.use.Workspaces.SetKillSwitch(c.Ctx(), c.Caller, c.Workspace.ID, form.Enabled)
	return finishSwitch(c, state, err)
}

func (s *Server) setHubKillSwitch(c *page.Context) error {
	form, err := page.Read[switchForm](c)
	if err != nil {
		return err
	}
	state, err := s.use.Workspaces.SetHubKillSwitch(c.Ctx(), c.Caller, form.Enabled)
	return finishSwitch(c, state, err)
}

func finishSwitch(c *page.Context, now workspace.KillSwitch, err error) error {
	if now.Stopped {
		return c.Finish(err, c.Link(), "") // every page says so while it lasts
	}
	return c.Finish(err, c.Link(), "The stop is lifted.")
}

package console

import (
	"slices"

	"github.com/agenthub-go/agenthub/application/auditlog"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/application/webhooks"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// glance is how many of a kind the overview lists.
const glance = 6

type overviewPage struct {
	*visit
	Agents, OnlineCount int
	Online              []rooms.Peer
	Chart               chart
	Waiting             []proposal.Proposal
	WaitingCount        int
	Paused              []messaging.Room
	Failing             []webhooks.Health
	Switch, HubSwitch   workspace.KillSwitch
}

func (s *Server) overview(v *visit) error {
	v.Section, v.Home = "overview", v.Link()
	page := overviewPage{visit: v}
	for _, fill := range []func(*overviewPage) error{s.fillOnline, s.fillChart, s.fillWaiting, s.fillFailing, s.fillSwitches} {
		if err := fill(&page); err != nil {
			return err
		}
	}
	return v.show("overview", "Overview", page)
}

func (s *Server) fillOnline(p *overviewPage) error {
	peers, err := s.use.Rooms.Directory(p.ctx(), p.Caller, p.Workspace.ID)
	p.Agents = len(peers)
	online := slices.DeleteFunc(peers, func(peer rooms.Peer) bool { return !peer.Online })
	p.Online, p.OnlineCount = online[:min(len(online), glance)], len(online)
	return err
}

func (s *Server) fillChart(p *overviewPage) error {
	hours, err := s.use.Audit.LastDay(p.ctx(), p.Caller, p.Workspace.ID, audit.MessageSent)
	p.Chart = newChart(hours)
	return err
}

func (s *Server) fillWaiting(p *overviewPage) error {
	all, err := s.use.Rooms.List(p.ctx(), p.Caller, p.Workspace.ID)
	if err != nil {
		return err
	}
	paused := slices.DeleteFunc(all, func(room messaging.Room) bool { return !room.Paused() })
	p.Paused = paused[:min(len(paused), glance)]
	p.Waiting, p.WaitingCount, err = s.use.Proposals.List(p.ctx(), p.Caller, p.Workspace.ID, proposalViews[""], ports.Page{Limit: glance})
	return err
}

func (s *Server) fillFailing(p *overviewPage) error {
	all, err := s.use.Webhooks.Health(p.ctx(), p.Caller, p.Workspace.ID)
	p.Failing = slices.DeleteFunc(all, func(w webhooks.Health) bool { return !w.Failing() })
	return err
}

func (s *Server) fillSwitches(p *overviewPage) (err error) {
	if p.Switch, err = s.use.Workspaces.KillSwitch(p.ctx(), p.Caller, p.Workspace.ID); err != nil || !p.Caller.IsOperator() {
		return err
	}
	p.HubSwitch, err = s.use.Workspaces.HubKillSwitch(p.ctx(), p.Caller)
	return err
}

type switchForm struct {
	Enabled *bool `json:"enabled"`
}

func (s *Server) setKillSwitch(v *visit) error {
	form, err := read[switchForm](v)
	if err != nil {
		return err
	}
	return v.switched(s.use.Workspaces.SetKillSwitch(v.ctx(), v.Caller, v.Workspace.ID, form.Enabled))
}

func (s *Server) setHubKillSwitch(v *visit) error {
	form, err := read[switchForm](v)
	if err != nil {
		return err
	}
	return v.switched(s.use.Workspaces.SetHubKillSwitch(v.ctx(), v.Caller, form.Enabled))
}

func (v *visit) switched(now workspace.KillSwitch, err error) error {
	if now.Stopped {
		return v.finish(err, v.Link(), "") // every page says so while it lasts
	}
	return v.finish(err, v.Link(), "The stop is lifted.")
}

// chart is drawn in an SVG of 240 by 100 units.
type chart struct {
	Bars        []bar
	Total, Peak int
}

type bar struct {
	auditlog.Hour
	X, Y, Height int
}

func newChart(hours []auditlog.Hour) (c chart) {
	for _, hour := range hours {
		c.Total, c.Peak = c.Total+hour.Events, max(c.Peak, hour.Events)
	}
	for i, hour := range hours {
		height := 1 // a quiet hour still marks its place
		if hour.Events > 0 {
			height = max(3, 100*hour.Events/c.Peak)
		}
		c.Bars = append(c.Bars, bar{Hour: hour, X: 10*i + 1, Y: 100 - height, Height: height})
	}
	return c
}

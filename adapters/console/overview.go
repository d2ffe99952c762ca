package console

import (
	"fmt"
	"slices"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

type overviewPage struct {
	*page.View
	Agents, OnlineCount int
	Online              []rooms.Peer
	Chart               chart
	Summaries           []page.Summary
	Attention           []page.Item
	Switch, HubSwitch   workspace.KillSwitch
}

func (s *Server) overview(c *page.Context) error {
	c.Section, c.Home = "overview", c.Link()
	data := overviewPage{View: c.View}
	for _, summarize := range s.summaries {
		summary, err := summarize(c)
		if err != nil {
			return err
		}
		data.Summaries, data.Attention = append(data.Summaries, summary), append(data.Attention, summary.Items...)
	}
	for _, fill := range []func(*overviewPage) error{s.fillOnline, s.fillChart, s.fillPaused, s.fillSwitches} {
		if err := fill(&data); err != nil {
			return err
		}
	}
	return c.Show("overview", "Overview", data)
}

func (s *Server) fillOnline(p *overviewPage) error {
	peers, err := s.use.Rooms.Directory(p.Ctx(), p.Caller, p.Workspace.ID)
	p.Agents = len(peers)
	online := slices.DeleteFunc(peers, func(peer rooms.Peer) bool { return !peer.Online })
	p.Online, p.OnlineCount = online[:min(len(online), page.SummaryItems)], len(online)
	return err
}

func (s *Server) fillChart(p *overviewPage) error {
	hours, err := s.use.Audit.LastDay(p.Ctx(), p.Caller, p.Workspace.ID, audit.MessageSent)
	p.Chart = newChart(hours)
	return err
}

func (s *Server) fillSwitches(p *overviewPage) (err error) {
	if p.Switch, err = s.use.Workspaces.KillSwitch(p.Ctx(), p.Caller, p.Workspace.ID); err != nil || !p.Caller.IsOperator() {
		return err
	}
	p.HubSwitch, err = s.use.Workspaces.HubKillSwitch(p.Ctx(), p.Caller)
	return err
}

func (s *Server) fillPaused(p *overviewPage) error {
	all, err := s.use.Rooms.List(p.Ctx(), p.Caller, p.Workspace.ID)
	paused := slices.DeleteFunc(all, func(room messaging.Room) bool { return !room.Paused() })
	for _, room := range paused[:min(len(paused), page.SummaryItems)] {
		p.Attention = append(p.Attention, page.Item{
			Title: room.Name, Note: fmt.Sprint("The room has used its turn budget of ", room.MaxAgentTurns), Link: p.Link("rooms", room.ID), Status: "paused",
		})
	}
	return err
}

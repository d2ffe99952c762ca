package console

import (
	"cmp"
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
	Summaries           []page.Summary
	NeedsYou            []page.Item
	Setup               setup
	Chart               chart
	Switch, HubSwitch   workspace.KillSwitch
}

// setup says how far a workspace has come towards its first message.
type setup struct {
	HasAgents, HasMessages bool
	FirstRoomID            string
}

func (s *Server) overview(c *page.Context) error {
	c.Section, c.Home = "overview", c.Link()
	all, err := s.use.Rooms.List(c.Ctx(), c.Caller, c.Workspace.ID)
	if err != nil {
		return err
	}
	data := overviewPage{View: c.View}
	if data.Summaries, err = s.summarize(c, all); err != nil {
		return err
	}
	for _, summary := range data.Summaries {
		data.NeedsYou = append(data.NeedsYou, summary.Items...)
	}
	if len(all) > 0 {
		data.Setup = setup{FirstRoomID: all[0].ID, HasMessages: slices.ContainsFunc(all, func(room messaging.Room) bool { return room.LastSeq > 0 })}
	}
	fills := []func(*overviewPage) error{s.fillOnline}
	if c.Admin() {
		fills = append(fills, s.fillChart, s.fillSwitches)
	}
	for _, fill := range fills {
		if err := fill(&data); err != nil {
			return err
		}
	}
	return c.Show("overview", "Overview", data)
}

func (s *Server) fillOnline(p *overviewPage) error {
	peers, err := s.use.Rooms.Directory(p.Ctx(), p.Caller, p.Workspace.ID)
	p.Agents = len(peers)
	p.Setup.HasAgents = slices.ContainsFunc(peers, func(peer rooms.Peer) bool { return peer.ID != p.Caller.AgentID && !peer.BuiltIn() })
	online := slices.DeleteFunc(peers, func(peer rooms.Peer) bool { return !peer.Online })
	p.Online, p.OnlineCount = busiest(online, page.SummaryItems), len(online)
	return err
}

// busiest cuts a list that is too long down to those at work, and then those online. A short one keeps its order.
func busiest(peers []rooms.Peer, count int) []rooms.Peer {
	if len(peers) <= count {
		return peers
	}
	slices.SortStableFunc(peers, func(a, b rooms.Peer) int {
		return cmp.Or(trueFirst(a.Activity.State == messaging.Working, b.Activity.State == messaging.Working), trueFirst(a.Online, b.Online))
	})
	return peers[:count]
}

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	default:
		return 1
	}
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

package console

import (
	"cmp"
	"slices"

	"github.com/agenthub-go/agenthub/adapters/feature/proposals"
	"github.com/agenthub-go/agenthub/adapters/feature/webhooks"
	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/adapters/module"
)

// Add serves the pages of the modules that are on. Call it before the server is in use.
func (s *Server) Add(modules ...module.Module) {
	for _, m := range modules {
		if m.Missing == "" {
			s.addSection(m.Console)
		}
	}
}

func (s *Server) addSection(section page.Section) {
	const base = page.Root + "/w/{workspace}"
	for _, r := range section.Routes {
		s.hasUploads = s.hasUploads || r.Path == "/rooms/{room}/upload"
		if r.Submit == nil {
			s.handle("GET "+base+r.Path, s.signedIn(r.Show))
		} else {
			s.handle("POST "+base+r.Path, s.form(r.Submit, r.Show))
		}
	}
	s.addRootRoutes(section)
	if section.Templates != nil {
		s.site.AddTemplates(section.Templates)
	}
	if section.Link.Label != "" {
		s.site.Navigation = append(s.site.Navigation, section.Link)
		slices.SortFunc(s.site.Navigation, func(a, b page.Link) int { return cmp.Compare(a.Label, b.Label) })
	}
	if section.AgentLink.Label != "" {
		s.site.AgentLinks = append(s.site.AgentLinks, section.AgentLink)
	}
	if section.Summarize != nil {
		s.summaries = append(s.summaries, section.Summarize)
	}
	if section.AgentPanel != nil {
		s.agentPanels = append(s.agentPanels, section.AgentPanel)
	}
}

// addServiceModules serves the two features that a caller of New may give as Services.
func (s *Server) addServiceModules() {
	if s.use.Proposals != nil {
		s.Add(proposals.Module(s.use.Proposals))
	}
	if s.use.Webhooks != nil {
		s.Add(webhooks.Module(s.use.Webhooks))
	}
}

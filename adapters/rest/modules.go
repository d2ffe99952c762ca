package rest

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/feature/proposals"
	"github.com/agenthub-go/agenthub/adapters/feature/webhooks"
	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// Add serves the modules' routes and grant types. Call it before the server is in use. It refuses a route that is served already.
func (s *Server) Add(modules ...module.Module) error {
	for _, m := range modules {
		off := fault.ErrUnsupported.Saying("The feature %q is off: this hub's store lacks %s", m.Name, m.Missing)
		if m.Missing != "" {
			s.oauth.Refuse(m.OAuth, off.Message)
		} else if err := s.oauth.Extend(m.OAuth); err != nil {
			return fmt.Errorf("the module %s: %w", m.Name, err)
		}
		for _, r := range m.Routes {
			if s.serves(r) {
				return fmt.Errorf("the module %s adds %s %s, which is served already", m.Name, r.Method, r.Path)
			}
			if m.Missing != "" {
				r.Handle = func(echo.Context, identity.Principal) error { return off }
			}
			s.addRoutes(r)
		}
	}
	return nil
}

func (s *Server) addRoutes(routes ...route.Route) {
	for _, r := range routes {
		if r.PublicAPI {
			s.echo.Add(r.Method, r.Path, s.publicAPI(r.Handle))
		} else {
			s.echo.Add(r.Method, r.Path, s.bearer(r.Handle))
		}
	}
}

var pathParameter = regexp.MustCompile(`:\w+`)

// serves ignores the names of parameters, as echo does when it replaces one route with another.
func (s *Server) serves(r route.Route) bool {
	shape := pathParameter.ReplaceAllString(r.Path, ":")
	return slices.ContainsFunc(s.echo.Routes(), func(served *echo.Route) bool {
		return served.Method == r.Method && pathParameter.ReplaceAllString(served.Path, ":") == shape
	})
}

// addServiceModules serves the two features that a caller of New may give as Services.
func (s *Server) addServiceModules() {
	if s.use.Proposals != nil {
		s.addRoutes(proposals.Module(s.use.Proposals).Routes...)
	}
	if s.use.Webhooks != nil {
		s.addRoutes(webhooks.Module(s.use.Webhooks).Routes...)
	}
}

// Package console is the hub's web interface: pages rendered on the server,
// over the same use cases as every other transport.
package console

import (
	"context"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/agenthub-go/agenthub/adapters/console/internal/reference"
	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/application/auditlog"
	"github.com/agenthub-go/agenthub/application/proposals"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/application/webhooks"
	"github.com/agenthub-go/agenthub/application/workspaces"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)

// Settings configures a Server.
type Settings struct {
	// PublicURL is where agents reach the hub. Under https, cookies are Secure.
	PublicURL string
	// OpenAPI is the YAML file that the API reference shows.
	OpenAPI []byte
}

// Services is what a Server calls.
type Services struct {
	Logger    *slog.Logger
	Authority *access.Authority
	// Vault encrypts the cookies, so every node can read them and no browser can.
	Vault ports.Vault

	Agents     *agents.Service
	Tokens     *tokens.Service
	Audit      *auditlog.Service
	Rooms      *rooms.Service
	Workspaces *workspaces.Service

	// Proposals and Webhooks are optional. Setting one is the same as giving its module to Server.Add.
	Proposals *proposals.Service
	Webhooks  *webhooks.Service
}

// Server is a rest.ConsoleServer.
type Server struct {
	use       Services
	site      *page.Site
	mux       *http.ServeMux
	origins   *http.CrossOriginProtection
	reference func() (reference.Document, error)
	// summaries are the modules' parts of the overview.
	summaries []func(*page.Context) (page.Summary, error)
	// agentPanels are their parts of an agent's page.
	agentPanels []func(*page.Context, string) (page.Panel, error)
	// hasUploads is set if a module serves the page that sends a file to a room.
	hasUploads bool
}

// New returns a console with the core pages. Add gives it those of modules.
func New(settings Settings, services Services) *Server {
	origin, prefix := wire.SplitPublicURL(settings.PublicURL)
	s := &Server{
		use: services, mux: http.NewServeMux(), origins: http.NewCrossOriginProtection(),
		reference: sync.OnceValues(func() (reference.Document, error) { return reference.Parse(settings.OpenAPI) }),
		site: &page.Site{
			PublicURL: settings.PublicURL, Prefix: prefix, Logger: services.Logger, Authority: services.Authority,
			Cookies:    page.Cookies{Vault: services.Vault, Secure: strings.HasPrefix(settings.PublicURL, "https://"), Prefix: prefix},
			Navigation: slices.Clone(coreLinks),
		},
	}
	_ = s.origins.AddTrustedOrigin(origin) // for a proxy that rewrites Host
	s.site.Sidebar = s.sidebar
	s.addEntryRoutes()
	s.addSection(s.coreSection())
	s.addServiceModules()
	return s
}

type waitingKey struct{}

func (s *Server) Serve(waiting context.Context, w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Security-Policy", contentPolicy)
	w.Header().Set("Referrer-Policy", "same-origin")
	s.mux.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), waitingKey{}, waiting)))
}

func (s *Server) handle(pattern string, handle page.Handler) {
	s.mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		c := s.site.NewContext(r.Context().Value(waitingKey{}).(context.Context), w, r)
		if err := handle(c); err != nil {
			c.ShowFailure(err)
		}
	})
}

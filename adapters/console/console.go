// Package console is the admins' web interface: pages rendered on the server,
// over the same use cases as every other transport.
package console

import (
	"context"
	"log/slog"
	"net/http"
	"strings"
	"sync"

	"github.com/agenthub-go/agenthub/adapters/console/internal/reference"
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
	root = "/console"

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
	// Vault seals the cookies, so every node can read them and no browser can.
	Vault ports.Vault

	Agents     *agents.Service
	Tokens     *tokens.Service
	Audit      *auditlog.Service
	Rooms      *rooms.Service
	Workspaces *workspaces.Service
	Proposals  *proposals.Service
	Webhooks   *webhooks.Service
}

// Server is a rest.ConsoleServer.
type Server struct {
	settings  Settings
	use       Services
	cookies   cookies
	mux       *http.ServeMux
	origins   *http.CrossOriginProtection
	reference func() (reference.Document, error)
}

// New returns a console with every page.
func New(settings Settings, services Services) *Server {
	s := &Server{
		settings: settings, use: services, mux: http.NewServeMux(), origins: http.NewCrossOriginProtection(),
		cookies:   cookies{vault: services.Vault, secure: strings.HasPrefix(settings.PublicURL, "https://")},
		reference: sync.OnceValues(func() (reference.Document, error) { return reference.Parse(settings.OpenAPI) }),
	}
	// For a proxy that rewrites Host. A URL with a path is no origin, and then only Host counts.
	_ = s.origins.AddTrustedOrigin(settings.PublicURL)
	for pattern, handle := range s.routes() {
		s.mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			v := s.newVisit(w, r)
			if err := handle(v); err != nil {
				v.fail(err)
			}
		})
	}
	return s
}

type waitingKey struct{}

func (s *Server) Serve(waiting context.Context, w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Security-Policy", contentPolicy)
	w.Header().Set("Referrer-Policy", "same-origin")
	s.mux.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), waitingKey{}, waiting)))
}

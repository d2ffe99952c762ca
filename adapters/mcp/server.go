// Package mcp offers the hub's use cases as tools of the Model Context Protocol:
// over Streamable HTTP in the hub itself, and over stdio beside a client.
package mcp

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"sync"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/application/proposals"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

const versionHeader = "MCP-Protocol-Version"

// Settings configures a Server.
type Settings struct {
	// Version is the program's, which clients show.
	Version string
	// AllowedOrigins are the browser origins that may call besides the hub's own; "*" is any.
	AllowedOrigins []string
}

// Server serves /mcp. It expects requests from package rest, which has checked their token.
type Server struct {
	settings  Settings
	authority *access.Authority
	catalog   *catalog
	logger    *slog.Logger
	protocol  http.Handler
}

// New returns a server that keeps no sessions, so any node can answer any request.
// Giving p is the same as giving its module to Add, so it may be nil.
func New(settings Settings, authority *access.Authority, a *agents.Service, r *rooms.Service, p *proposals.Service, logger *slog.Logger) *Server {
	s := &Server{settings: settings, authority: authority, catalog: newCatalog(tools{agents: a, rooms: r}), logger: logger}
	if p != nil {
		s.catalog.addProposals(p)
	}
	server := sync.OnceValue(s.newProtocolServer) // after Add
	s.protocol = sdk.NewStreamableHTTPHandler(func(*http.Request) *sdk.Server { return server() }, &sdk.StreamableHTTPOptions{
		Stateless: true, JSONResponse: true,
		// It would refuse a reverse proxy on the same machine, and a page that uses DNS rebinding has no token anyway.
		DisableLocalhostProtection: true,
	})
	return s
}

// Add offers the tools of the modules that are on. Call it before the server is in use. It refuses a name that is taken.
func (s *Server) Add(modules ...module.Module) error {
	for _, m := range modules {
		if m.Missing != "" {
			continue
		}
		for _, t := range m.Tools.Tools {
			if s.catalog.has(t.Name) {
				return fmt.Errorf("the module %s adds the tool %s, which exists already", m.Name, t.Name)
			}
		}
		s.catalog.add(m.Tools)
	}
	return nil
}

type waitingKey struct{}

// Serve answers one request, or returns why it is refused. Tools end their long polls when waiting ends.
func (s *Server) Serve(waiting context.Context, w http.ResponseWriter, r *http.Request) error {
	if !wire.AllowsOrigin(r, s.settings.AllowedOrigins) {
		return identity.ErrForbidden.Saying("This Origin may not connect; list it in AGENTHUB_ALLOWED_ORIGINS")
	}
	body, err := input.Bytes(r)
	if err != nil {
		return err
	}
	var request struct {
		ID     json.RawMessage `json:"id"`
		Method string          `json:"method"`
	}
	malformed := json.Unmarshal(body, &request)
	if _, err := s.authority.Require(r.Context(), wire.ArrivalFrom(r.Context()).Caller, 0); err != nil {
		if errors.Is(err, workspace.ErrKilled) && r.Header.Get(versionHeader) != "" {
			// Some clients end their session at any other 403, and a stop is meant to pass.
			if request.ID == nil {
				request.ID = json.RawMessage("0")
			}
			return writeRPCError(w, http.StatusForbidden, request.ID, serverError, fault.From(err))
		}
		return err
	}
	if malformed != nil { // and so a batch, which would count as one request against the rate limit
		code := invalidRequest
		if !json.Valid(body) {
			code = parseError
		}
		return writeRPCError(w, http.StatusBadRequest, nil, code, fault.From(fault.Field("payload", "must be one JSON-RPC message")))
	}
	ctx := r.Context()
	if request.Method == "subscriptions/listen" { // a stream that a shutdown must not wait for
		ctx = waiting
	}
	r = r.Clone(context.WithValue(ctx, waitingKey{}, waiting))
	r.Body = io.NopCloser(bytes.NewReader(body))
	r.Header.Set("Content-Type", "application/json")
	r.Header.Set("Accept", "application/json, text/event-stream")
	watched := &refusalWatcher{ResponseWriter: w}
	s.protocol.ServeHTTP(watched, r)
	return watched.finish(request.ID)
}

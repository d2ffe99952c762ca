// Package mcp offers the hub's use cases as tools of the Model Context Protocol:
// over Streamable HTTP in the hub itself, and over stdio beside a client.
package mcp

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"net/http"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/application/proposals"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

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
	agents    *agents.Service
	rooms     *rooms.Service
	proposals *proposals.Service
	logger    *slog.Logger
	protocol  http.Handler
}

// New returns a server that keeps no sessions, so any node can answer any request.
func New(settings Settings, authority *access.Authority, a *agents.Service, r *rooms.Service, p *proposals.Service, logger *slog.Logger) *Server {
	s := &Server{settings: settings, authority: authority, agents: a, rooms: r, proposals: p, logger: logger}
	server := newProtocolServer(settings.Version, s.run)
	s.protocol = sdk.NewStreamableHTTPHandler(func(*http.Request) *sdk.Server { return server }, &sdk.StreamableHTTPOptions{
		Stateless: true, JSONResponse: true,
		// It would refuse a reverse proxy on the same machine, and a rebound page has no token anyway.
		DisableLocalhostProtection: true,
	})
	return s
}

type waitingKey struct{}

// Serve answers one request, or returns why it is refused. Tools stop waiting for news when waiting ends.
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
			return refuseCall(w, request.ID, fault.From(err))
		}
		return err
	}
	if malformed != nil { // and so a batch, which would count as one request against the rate limit
		return fault.Field("payload", "must be one JSON-RPC message")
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
	return watched.refusal()
}

// refuseCall answers a client in mid-session with a JSON-RPC error in the usual
// body, since some end their session at any other 403, and a stop is meant to pass.
func refuseCall(w http.ResponseWriter, id json.RawMessage, failure *fault.Error) error {
	const serverError = -32000
	if id == nil {
		id = json.RawMessage("0")
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(wire.Status(failure.Kind))
	return json.NewEncoder(w).Encode(struct {
		Version string          `json:"jsonrpc"`
		ID      json.RawMessage `json:"id"`
		Error   rpcError        `json:"error"`
		Code    string          `json:"code"`
		Message string          `json:"message"`
	}{"2.0", id, rpcError{Code: serverError, Message: advise(failure.Code, failure.Message)}, failure.Code, failure.Message})
}

type rpcError struct {
	Code    int    `json:"code"`
	Message string `json:"message"`
}

func (s *Server) run(ctx context.Context, t tool, arguments json.RawMessage) *sdk.CallToolResult {
	waiting, ok := ctx.Value(waitingKey{}).(context.Context)
	if !ok {
		waiting = ctx
	}
	answer, err := t.run(&call{Server: s, caller: wire.ArrivalFrom(ctx).Caller, ctx: ctx, waiting: waiting}, arguments)
	if err != nil {
		failure := wire.Failure(s.logger, err, slog.String("tool", t.name))
		return failed(advise(failure.Code, failure.Message))
	}
	return &sdk.CallToolResult{Content: []sdk.Content{&sdk.TextContent{Text: string(answer)}}, StructuredContent: answer}
}

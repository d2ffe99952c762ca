// Package oauth is the OAuth 2.0 authorization server: tokens, introspection, revocation and discovery.
package oauth

import (
	"context"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/domain/identity"
)

const (
	tokenPath         = "/api/v1/token" //nolint:gosec // a path, not a secret
	introspectionPath = tokenPath + "/introspect"
	revocationPath    = tokenPath + "/revoke"

	clientCredentials = "client_credentials"
)

// Services is what the server calls.
type Services struct {
	// Issuer is the hub's public URL, without a trailing slash.
	Issuer    string
	Gate      httpauth.Gate
	Authority *access.Authority
	Feed      *journal.Feed
	Tokens    *tokens.Service
}

// Server serves the OAuth routes.
type Server struct {
	Services
	// grants holds those that features added, by type.
	grants   map[string]func(GrantRequest) (Issued, error)
	metadata Metadata
	// These two are nil unless an Extension has them.
	register echo.HandlerFunc
	giveUp   func(ctx context.Context, clientID, token string, origin identity.Origin) error
}

// Register adds the server's routes.
func Register(e *echo.Echo, services Services) *Server {
	s := &Server{Services: services, grants: map[string]func(GrantRequest) (Issued, error){}}
	e.POST(tokenPath, s.grantToken)
	e.POST(introspectionPath, s.introspect)
	e.POST(revocationPath, s.revoke)
	e.POST(registrationPath, s.Gate.Anyone(s.registerClient))
	s.addDiscovery(e)
	return s
}

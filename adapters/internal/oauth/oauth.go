// Package oauth is the OAuth 2.0 authorization server: tokens, introspection, revocation and discovery.
package oauth

import (
	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/tokens"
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
}

// Register adds the server's routes.
func Register(e *echo.Echo, services Services) *Server {
	s := &Server{Services: services, grants: map[string]func(GrantRequest) (Issued, error){}}
	e.POST(tokenPath, s.grantToken)
	e.POST(introspectionPath, s.aboutToken(s.introspectToken))
	e.POST(revocationPath, s.aboutToken(s.revokeToken))
	s.addDiscovery(e)
	return s
}

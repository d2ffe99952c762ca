package oauth

import (
	"context"
	"fmt"
	"slices"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// Extension is what a feature adds to the server. Every part is optional.
type Extension struct {
	Grants []Grant
	// Register serves dynamic client registration (RFC 7591).
	Register echo.HandlerFunc
	// GiveUp revokes a token for a client that has no credential but the token.
	GiveUp func(ctx context.Context, clientID, token string, origin identity.Origin) error
	// Describe changes the discovery metadata, once at start. The grant types are listed already.
	Describe func(metadata *Metadata)
}

// Grant is a grant type of the token endpoint (RFC 6749 section 4.5).
type Grant struct {
	Type  string
	Issue func(request GrantRequest) (Issued, error)
}

// GrantRequest is a request to the token endpoint.
type GrantRequest struct {
	// Request holds the scope and resource parameters.
	tokens.Request
	// ClientID is as the client gave it, in the body or by Basic authentication. Nothing has checked it.
	ClientID string
	// Form holds all the parameters.
	Form input.FormBody

	c      echo.Context
	server *Server
	client clientForm
}

// CheckClientSecret authenticates the client as an agent, if it sent a secret. Call it within Login.
func (r GrantRequest) CheckClientSecret() error {
	if _, password, _ := r.c.Request().BasicAuth(); password == "" && r.client.ClientSecret == "" {
		return nil
	}
	_, err := r.server.authenticateClient(r.c, r.client)
	return err
}

// Context returns the request's context.
func (r GrantRequest) Context() context.Context { return r.c.Request().Context() }

// Login runs the grant's check, and counts the request against the caller's rate limit, or the address's if the check fails.
func (r GrantRequest) Login(check func(origin identity.Origin) (identity.Principal, error)) (identity.Principal, error) {
	admission := r.server.Gate.Login(r.c, func() (identity.Principal, error) { return check(httpauth.Origin(r.c)) })
	return admission.Caller, admission.Err()
}

// Issued is the answer to a GrantRequest.
type Issued struct {
	Token        tokens.Token
	RefreshToken string
	// TokenType is the issued_token_type of RFC 8693 section 2.2.1.
	TokenType string
}

// Extend adds a feature's parts. Call it before the server is in use. It refuses a grant type that is served already.
func (s *Server) Extend(extension Extension) error {
	for _, grant := range extension.Grants {
		if slices.Contains(s.metadata.GrantTypes, grant.Type) {
			return fmt.Errorf("the grant type %s is served already", grant.Type)
		}
		s.grants[grant.Type] = grant.Issue
		s.metadata.GrantTypes = append(s.metadata.GrantTypes, grant.Type)
	}
	if extension.Register != nil {
		s.register, s.metadata.RegistrationEndpoint = extension.Register, s.Issuer+registrationPath
	}
	if extension.GiveUp != nil {
		s.giveUp, s.metadata.RevocationAuth = extension.GiveUp, slices.Concat(s.metadata.RevocationAuth, []string{"none"})
	}
	if extension.Describe != nil {
		extension.Describe(&s.metadata)
	}
	return nil
}

// Refuse answers the grant types of a feature that is off with the reason, and does not list them.
func (s *Server) Refuse(extension Extension, reason string) {
	for _, grant := range extension.Grants {
		s.grants[grant.Type] = func(GrantRequest) (Issued, error) { return Issued{}, errUnsupportedGrant.Saying("%s", reason) }
	}
}

// AllowPublicClients says that some grant takes a client without a secret (RFC 7591 section 2).
func (m *Metadata) AllowPublicClients() {
	if !slices.Contains(m.TokenAuth, "none") {
		m.TokenAuth = slices.Concat(m.TokenAuth, []string{"none"})
	}
}

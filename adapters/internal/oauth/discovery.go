package oauth

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/domain/identity"
)

const (
	keySetPath = "/.well-known/jwks.json"
	// ResourceMetadataPath is where RFC 9728 puts a resource's metadata.
	ResourceMetadataPath = "/.well-known/oauth-protected-resource"
)

// serverMetadataJSON is RFC 8414.
type serverMetadataJSON struct {
	Issuer                string   `json:"issuer"`
	AuthorizationEndpoint string   `json:"authorization_endpoint"`
	TokenEndpoint         string   `json:"token_endpoint"`
	IntrospectionEndpoint string   `json:"introspection_endpoint"`
	RevocationEndpoint    string   `json:"revocation_endpoint"`
	KeySet                string   `json:"jwks_uri"`
	GrantTypes            []string `json:"grant_types_supported"`
	ResponseTypes         []string `json:"response_types_supported"`
	Scopes                []string `json:"scopes_supported"`
	TokenAuth             []string `json:"token_endpoint_auth_methods_supported"`
	IntrospectionAuth     []string `json:"introspection_endpoint_auth_methods_supported"`
	RevocationAuth        []string `json:"revocation_endpoint_auth_methods_supported"`
	ChallengeMethods      []string `json:"code_challenge_methods_supported"`
	SubjectTypes          []string `json:"subject_types_supported"`
	SigningAlgorithms     []string `json:"id_token_signing_alg_values_supported"`
}

// resourceMetadataJSON is RFC 9728. It lists no scopes: MCP clients ask for all that are listed, and which are open depends on the role.
type resourceMetadataJSON struct {
	Resource      string   `json:"resource"`
	Name          string   `json:"resource_name"`
	Servers       []string `json:"authorization_servers"`
	BearerMethods []string `json:"bearer_methods_supported"`
}

func (s server) addDiscovery(e *echo.Echo) {
	base, clientAuth := s.Issuer, []string{"client_secret_basic", "client_secret_post"}
	metadata := serverMetadataJSON{
		Issuer: base, TokenEndpoint: base + tokenPath, IntrospectionEndpoint: base + introspectionPath,
		RevocationEndpoint: base + revocationPath, KeySet: base + keySetPath,
		GrantTypes: []string{clientCredentials}, ResponseTypes: []string{}, Scopes: identity.AdminScopes.Names(),
		TokenAuth: clientAuth, IntrospectionAuth: clientAuth, RevocationAuth: clientAuth,
		// The hub has no browser flow and issues no ID tokens, but MCP and OpenID clients reject metadata without these.
		AuthorizationEndpoint: base + tokenPath, ChallengeMethods: []string{"S256"}, SubjectTypes: []string{"public"},
		SigningAlgorithms: []string{string(identity.RS256), string(identity.ES256)},
	}
	for _, path := range []string{"/.well-known/oauth-authorization-server", "/.well-known/openid-configuration"} {
		e.GET(path, s.Gate.Anyone(func(c echo.Context) error { return c.JSON(http.StatusOK, metadata) }))
	}
	for _, path := range []string{"", "/mcp"} {
		resource := resourceMetadataJSON{Resource: base + path, Name: "AgentHub", Servers: []string{base}, BearerMethods: []string{"header"}}
		e.GET(ResourceMetadataPath+path, s.Gate.Anyone(func(c echo.Context) error { return c.JSON(http.StatusOK, resource) }))
	}
	e.GET(keySetPath, s.Gate.Anyone(s.keySet))
}

func (s server) keySet(c echo.Context) error {
	// A verifier asks because it met a new key, which another node may have made a moment ago.
	// If the database is away, the keys in memory are still the best answer.
	if s.Feed.Trusted(c.Request().Context()) == nil {
		_ = s.Feed.Sync(c.Request().Context())
	}
	return c.JSONBlob(http.StatusOK, s.Tokens.KeySet())
}

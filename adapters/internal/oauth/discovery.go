package oauth

import (
	"net/http"
	"net/url"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/domain/identity"
)

const (
	keySetPath = "/.well-known/jwks.json"
	// resourceMetadataPath is where RFC 9728 puts a resource's metadata.
	resourceMetadataPath = "/.well-known/oauth-protected-resource"
)

// Metadata is the discovery document of RFC 8414.
type Metadata struct {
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

	ResponseModes        []string `json:"response_modes_supported,omitempty"`
	RegistrationEndpoint string   `json:"registration_endpoint,omitempty"`
	// IssuerInResponse is from RFC 9207.
	IssuerInResponse  bool `json:"authorization_response_iss_parameter_supported,omitempty"`
	ClientIDDocuments bool `json:"client_id_metadata_document_supported,omitempty"`
}

// resourceMetadataJSON is RFC 9728. MCP clients ask for all the scopes that it lists, so it lists those that every agent has.
type resourceMetadataJSON struct {
	Resource      string   `json:"resource"`
	Name          string   `json:"resource_name"`
	Servers       []string `json:"authorization_servers"`
	BearerMethods []string `json:"bearer_methods_supported"`
	Scopes        []string `json:"scopes_supported"`
}

func (s *Server) addDiscovery(e *echo.Echo) {
	base, clientAuth := s.Issuer, []string{"client_secret_basic", "client_secret_post"}
	s.metadata = Metadata{
		Issuer: base, TokenEndpoint: base + tokenPath, IntrospectionEndpoint: base + introspectionPath,
		RevocationEndpoint: base + revocationPath, KeySet: base + keySetPath,
		GrantTypes: []string{clientCredentials}, ResponseTypes: []string{}, Scopes: identity.AdminScopes.Names(),
		TokenAuth: clientAuth, IntrospectionAuth: clientAuth, RevocationAuth: clientAuth,
		// The hub issues no ID tokens, and may have no browser login, but MCP and OpenID clients reject metadata without these.
		AuthorizationEndpoint: base + tokenPath, ChallengeMethods: []string{"S256"}, SubjectTypes: []string{"public"},
		SigningAlgorithms: []string{string(identity.RS256), string(identity.ES256)},
	}
	for _, path := range []string{"/.well-known/oauth-authorization-server", "/.well-known/openid-configuration"} {
		e.GET(path, s.Gate.Unlimited(func(c echo.Context) error { return c.JSON(http.StatusOK, s.metadata) }))
	}
	for _, path := range []string{"", "/mcp"} {
		e.GET(resourceMetadataPath+path, s.Gate.Unlimited(func(c echo.Context) error {
			return c.JSON(http.StatusOK, resourceMetadataJSON{
				Resource: resourceBase(c, s.Authority, base) + path, Name: "AgentHub", Servers: []string{base},
				BearerMethods: []string{"header"}, Scopes: identity.RoleAgent.TokenScopes().Names(),
			})
		}))
	}
	e.GET(keySetPath, s.Gate.Unlimited(s.keySet))
}

// resourceBase is the hub's address as the client wrote it, if that is a spelling of the issuer, such as 127.0.0.1
// for localhost. A client refuses metadata about any other address than the one it called (RFC 9728 section 3.3).
func resourceBase(c echo.Context, authority *access.Authority, issuer string) string {
	called, err := url.Parse(issuer)
	if err != nil {
		return issuer
	}
	if called.Host = c.Request().Host; authority.MeansHub(called.String()) {
		return called.String()
	}
	return issuer
}

// MCPMetadataParameter returns the part of a Challenge that tells an MCP client how to log in (RFC 9728 section 5.1).
func MCPMetadataParameter(c echo.Context, authority *access.Authority, issuer string) string {
	return `resource_metadata="` + resourceBase(c, authority, issuer) + resourceMetadataPath + `/mcp"`
}

func (s *Server) keySet(c echo.Context) error {
	// A verifier asks because it met a new key, which another node may have made a moment ago.
	// If the database is away, the keys in memory are still the best answer.
	if s.Feed.Trusted(c.Request().Context()) == nil {
		_ = s.Feed.Sync(c.Request().Context())
	}
	return c.JSONBlob(http.StatusOK, s.Tokens.KeySet())
}

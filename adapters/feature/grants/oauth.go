package grants

import (
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/oauth"
	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/grants"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/grant"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

const (
	authorizationCode = "authorization_code"
	refreshToken      = "refresh_token"
)

type endpoints struct{ service *grants.Service }

func (h endpoints) extension() oauth.Extension {
	return oauth.Extension{
		Grants:   []oauth.Grant{{Type: authorizationCode, Issue: h.redeem}, {Type: refreshToken, Issue: h.refresh}},
		Register: h.register,
		GiveUp:   h.service.GiveUp,
		Describe: func(m *oauth.Metadata) {
			m.AuthorizationEndpoint, m.ResponseTypes, m.ResponseModes = m.Issuer+page.AuthorizePath, []string{"code"}, []string{"query"}
			m.IssuerInResponse, m.ClientIDDocuments = true, h.service.ReadsDocuments()
			m.AllowPublicClients()
		},
	}
}

// clientJSON is the answer of RFC 7591 section 3.2.1, where the hub replaces what it does not offer.
type clientJSON struct {
	ID            string   `json:"client_id"`
	IssuedAt      int64    `json:"client_id_issued_at"`
	Name          string   `json:"client_name"`
	RedirectURIs  []string `json:"redirect_uris"`
	AuthMethod    string   `json:"token_endpoint_auth_method"`
	GrantTypes    []string `json:"grant_types"`
	ResponseTypes []string `json:"response_types"`
}

func (h endpoints) register(c echo.Context) error {
	body, err := route.Body[struct {
		Name         string   `json:"client_name"`
		RedirectURIs []string `json:"redirect_uris"`
		GrantTypes   []string `json:"grant_types"`
	}](c)
	if fault.Is(err, fault.Invalid) {
		err = grant.ErrInvalidClient.Saying("%s", fault.From(err).Message)
	}
	if err != nil {
		return err
	}
	if len(body.GrantTypes) > 0 && !slices.Contains(body.GrantTypes, authorizationCode) {
		return grant.ErrInvalidClient.Saying("grant_types must include authorization_code. For client_credentials, an admin creates the secret")
	}
	client, err := h.service.Register(c.Request().Context(), body.Name, body.RedirectURIs)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, clientJSON{
		ID: client.ID, IssuedAt: time.Now().Unix(), Name: client.Name, RedirectURIs: client.RedirectURIs,
		AuthMethod: "none", GrantTypes: []string{authorizationCode, refreshToken}, ResponseTypes: []string{"code"},
	})
}

func (h endpoints) redeem(r oauth.GrantRequest) (oauth.Issued, error) {
	var form struct {
		Code        string `json:"code"          validate:"required"`
		Verifier    string `json:"code_verifier" validate:"required"`
		RedirectURI string `json:"redirect_uri"`
	}
	if err := r.Form.Decode(&form); err != nil {
		return oauth.Issued{}, err
	}
	return h.exchange(r, grant.Proof{ClientID: r.ClientID, Code: form.Code, Verifier: form.Verifier, RedirectURI: form.RedirectURI})
}

func (h endpoints) refresh(r oauth.GrantRequest) (oauth.Issued, error) {
	var form struct {
		Token string `json:"refresh_token" validate:"required"`
	}
	if err := r.Form.Decode(&form); err != nil {
		return oauth.Issued{}, err
	}
	return h.exchange(r, grant.Proof{ClientID: r.ClientID, RefreshToken: form.Token})
}

func (h endpoints) exchange(r oauth.GrantRequest, proof grant.Proof) (issued oauth.Issued, err error) {
	if proof.ClientID == "" {
		return issued, fault.Field("client_id", "is required")
	}
	caller, err := r.Login(func(origin identity.Origin) (identity.Principal, error) {
		return h.service.Authenticate(r.Context(), proof, origin)
	})
	if err == nil {
		issued.Token, issued.RefreshToken, err = h.service.Exchange(r.Context(), caller, proof, r.Request)
	}
	// After unauthorized_client, MCP clients throw their grant away, and a person would have to log each one in again.
	if errors.Is(err, workspace.ErrKilled) || errors.Is(err, identity.ErrAgentNotActive) {
		err = fault.From(err).Because(oauth.ErrTemporary)
	}
	return issued, err
}

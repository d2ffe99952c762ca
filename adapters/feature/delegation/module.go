// Package delegation offers token exchange (RFC 8693) at the token endpoint.
package delegation

import (
	"context"
	"errors"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/oauth"
	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/delegation"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

//nolint:gosec // names from RFC 8693, not secrets
const (
	grantType       = "urn:ietf:params:oauth:grant-type:token-exchange"
	accessTokenType = "urn:ietf:params:oauth:token-type:access_token"
	jwtType         = "urn:ietf:params:oauth:token-type:jwt"
)

// Module returns the feature.
func Module(service *delegation.Service, authority *access.Authority, store ports.Storage) module.Module {
	feature := module.Module{
		Name: "delegation", Jobs: []func(context.Context){service.Run},
		OAuth: oauth.Extension{
			Grants:   []oauth.Grant{{Type: grantType, Issue: grant{service, authority}.issue}},
			Describe: (*oauth.Metadata).AllowPublicClients,
		},
	}
	if store.Delegations == nil {
		feature.Missing = "Storage.Delegations"
	}
	return feature
}

type grant struct {
	service   *delegation.Service
	authority *access.Authority
}

// exchangeForm is RFC 8693 section 2.1, and then the hub's extensions.
type exchangeForm struct {
	SubjectToken  string          `json:"subject_token"`
	SubjectType   string          `json:"subject_token_type"`
	RequestedType string          `json:"requested_token_type"`
	ActorToken    string          `json:"actor_token"`
	ActorType     string          `json:"actor_token_type"`
	Audiences     input.OneOrMany `json:"audience"`

	Rooms     *string        `json:"rooms"`
	ExpiresIn *input.Seconds `json:"expires_in"`
	ActorName string         `json:"actor_name"`
	// Ignoring these would give a wide token to somebody who asked for a narrow one.
	Room   *string `json:"room"`
	Scopes *string `json:"scopes"`
}

func (f exchangeForm) validate() error {
	known := func(tokenType string) bool {
		return tokenType == "" || tokenType == accessTokenType || tokenType == jwtType
	}
	problems := fault.Fields{}
	problems.Check(f.SubjectToken != "", "subject_token", "is required")
	problems.Check(known(f.SubjectType), "subject_token_type", "must be "+accessTokenType)
	problems.Check(known(f.RequestedType), "requested_token_type", "must be "+accessTokenType)
	problems.Check(f.ActorToken == "" && f.ActorType == "", "actor_token", "is not supported; name the sub-agent in actor_name")
	problems.Check(f.Room == nil, "room", "must be spelled rooms")
	problems.Check(f.Scopes == nil, "scopes", "must be spelled scope")
	return problems.Err()
}

func (g grant) issue(r oauth.GrantRequest) (oauth.Issued, error) {
	var form exchangeForm
	if err := r.Form.Decode(&form); err != nil {
		return oauth.Issued{}, err
	}
	if err := form.validate(); err != nil {
		return oauth.Issued{}, err
	}
	caller, err := r.Login(func(origin identity.Origin) (identity.Principal, error) {
		return g.authority.AuthenticateForMCP(r.Context(), strings.TrimSpace(form.SubjectToken), origin)
	})
	if err == nil && caller.AgentID == "" {
		err = fault.Field("subject_token", "must be an agent's")
	}
	if errors.Is(err, identity.ErrUnauthenticated) { // RFC 8693 section 2.2.2 has invalid_request for this
		err = fault.Field("subject_token", "is not accepted: "+fault.From(err).Message)
	}
	if err != nil {
		return oauth.Issued{}, err
	}
	request := delegation.Request{Scope: r.Scope, Resources: append(r.Resources, form.Audiences...), ActorName: form.ActorName}
	if form.Rooms != nil {
		request.Rooms = append([]string{}, strings.Fields(*form.Rooms)...)
	} else if r.Form.SentEmpty("rooms") { // as from an unset shell variable
		request.Rooms = []string{}
	}
	if form.ExpiresIn != nil {
		request.Lifetime = &form.ExpiresIn.Duration
	}
	token, err := g.service.Exchange(r.Context(), caller, request)
	return oauth.Issued{Token: token, TokenType: accessTokenType}, err
}

package client

import (
	"context"
	"strings"
	"time"
)

// Delegation says how much narrower than the client's own a sub-agent's token is. Every field is optional.
type Delegation struct {
	// Scope is a space-separated list.
	Scope string
	// Rooms, unless nil, confines the token to these rooms' messages, tasks and files.
	Rooms []string
	// Lifetime is cut to that of an access token, and to what is left of the client's own token.
	Lifetime time.Duration
	// ActorName names the sub-agent in the audit log.
	ActorName string
}

// AccessToken is a short-lived token. Use it with [Bearer].
type AccessToken struct {
	Token string `json:"access_token"`
	// ExpiresIn is in seconds.
	ExpiresIn int    `json:"expires_in"`
	Scope     string `json:"scope"`
}

type exchangeGrant struct {
	GrantType   string  `json:"grant_type"`
	Subject     string  `json:"subject_token"`
	SubjectType string  `json:"subject_token_type"`
	Scope       string  `json:"scope,omitempty"`
	Rooms       *string `json:"rooms,omitempty"`
	ExpiresIn   *int    `json:"expires_in,omitempty"`
	ActorName   string  `json:"actor_name,omitempty"`
}

// Delegate trades the client's token for a narrower one, which ends with it and creates no credential.
func (c *Client) Delegate(ctx context.Context, delegation Delegation) (issued AccessToken, err error) {
	grant := exchangeGrant{
		GrantType: "urn:ietf:params:oauth:grant-type:token-exchange", SubjectType: "urn:ietf:params:oauth:token-type:access_token",
		Scope: delegation.Scope, ActorName: delegation.ActorName,
	}
	if delegation.Rooms != nil {
		grant.Rooms = new(strings.Join(delegation.Rooms, " "))
	}
	if delegation.Lifetime != 0 {
		grant.ExpiresIn = new(int(delegation.Lifetime.Seconds()))
	}
	exchange := post(nil, tokenRoute).asIdempotent()
	exchange.exchange = func(ctx context.Context, _, token string) error {
		grant.Subject = token
		return c.attempt(ctx, post(grant, tokenRoute), "", &issued)
	}
	err = c.call(ctx, exchange, nil)
	// A token that has ended is a bad parameter here, and not a 401.
	if asError(err).Details["subject_token"] != "" && c.session.discard(grant.Subject) {
		err = c.call(ctx, exchange, nil)
	}
	return issued, err
}

// RevokeAccessToken ends an access token, with its sockets and all that was delegated from it.
func (c *Client) RevokeAccessToken(ctx context.Context, token string) error {
	return c.call(ctx, post(map[string]string{"token": token}, tokenRoute+"/revoke").asIdempotent(), nil)
}

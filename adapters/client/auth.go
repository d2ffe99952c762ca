package client

import (
	"context"
	"strings"
	"sync/atomic"
	"time"
)

// Auth is how a client authenticates.
type Auth struct {
	secret string
	// logIn is nil if the secret itself is the Bearer token.
	logIn func(ctx context.Context, c *Client, secret string) (token string, seconds int, err error)
}

// String hides the secret.
func (Auth) String() string { return "client.Auth" }

// APIToken exchanges an API token for session tokens, and renews each before it expires.
func APIToken(token string) Auth {
	return Auth{secret: strings.TrimSpace(token), logIn: func(ctx context.Context, c *Client, secret string) (string, int, error) {
		var answer struct {
			JWT       string `json:"jwt"`
			ExpiresIn int    `json:"expiresIn"`
		}
		login := post(map[string]string{"apiToken": secret}, "/api/v1/sessions")
		err := c.attempt(ctx, login, "", &answer)
		return answer.JWT, answer.ExpiresIn, err
	}}
}

// OAuth gets access tokens by the client credentials grant, renewing each before
// it expires. With no scopes, they carry all that the agent's role allows.
func OAuth(clientID, clientSecret string, scopes ...string) Auth {
	return Auth{secret: strings.TrimSpace(clientSecret), logIn: func(ctx context.Context, c *Client, secret string) (string, int, error) {
		return c.grant(ctx, map[string]string{"grant_type": "client_credentials", "client_id": clientID, "client_secret": secret}, scopes)
	}}
}

const tokenRoute = "/api/v1/token" //nolint:gosec // a path, not a secret

func (c *Client) grant(ctx context.Context, parameters map[string]string, scopes []string) (token string, seconds int, err error) {
	if len(scopes) > 0 {
		parameters["scope"] = strings.Join(scopes, " ")
	}
	var answer AccessToken
	err = c.attempt(ctx, post(parameters, tokenRoute), "", &answer)
	return answer.Token, answer.ExpiresIn, err
}

// Bearer sends a token of any kind unchanged, and never renews it. With an API
// token, a short-lived program saves the login request.
func Bearer(token string) Auth {
	return Auth{secret: strings.TrimSpace(token)}
}

// TokenSource gets each access token from next, which is called again, one call at a time, before the token expires or once it is refused.
func TokenSource(next func(ctx context.Context) (token string, expiresAt time.Time, err error)) Auth {
	return Auth{secret: "none", logIn: func(ctx context.Context, _ *Client, _ string) (string, int, error) {
		token, expiresAt, err := next(ctx)
		return token, int(time.Until(expiresAt).Seconds()), err
	}}
}

// session holds the short-lived token from the last login.
type session struct {
	auth    Auth
	current atomic.Pointer[cachedToken]
	// loginLock allows one login at a time. It is a channel, so that waiting for it can be cancelled.
	loginLock chan struct{}
}

type cachedToken struct {
	token   string
	renewAt time.Time
}

// bearer returns the token to send, logging in if need be.
func (c *Client) bearer(ctx context.Context) (string, error) {
	s := c.session
	if s.auth.logIn == nil {
		return s.auth.secret, nil
	}
	select {
	case s.loginLock <- struct{}{}:
		defer func() { <-s.loginLock }()
	case <-ctx.Done():
		return "", ctx.Err()
	}
	if cached := s.current.Load(); cached != nil && time.Now().Before(cached.renewAt) {
		return cached.token, nil
	}
	started := time.Now()
	token, seconds, err := s.auth.logIn(ctx, c, s.auth.secret)
	if err != nil {
		return "", err
	}
	s.current.Store(&cachedToken{token: token, renewAt: started.Add(time.Duration(seconds) * time.Second * 4 / 5)})
	return token, nil
}

// discard forgets a token that the hub refused, and reports whether a login can
// replace it.
func (s *session) discard(token string) (renewable bool) {
	if cached := s.current.Load(); cached != nil && cached.token == token {
		s.current.CompareAndSwap(cached, nil)
	}
	return s.auth.logIn != nil
}

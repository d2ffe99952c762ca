// Package client is the Go SDK of AgentHub. It logs in and refreshes by itself,
// retries what is safe to retry, and listens without gaps or repeats.
//
//	hub, err := client.New("http://localhost:3000", client.APIToken(token))
//	...
//	err = hub.Listen(ctx, client.ListenOptions{}, func(m client.Message) error {
//		fmt.Println(m.Body)
//		return nil
//	})
//
// Wherever a method takes an agent or a room, a name or a slug works as well as
// an id. Where a workspace is optional, empty means the caller's own. The hub's
// refusals come back as an [*Error].
package client

import (
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// Client calls one hub as one agent. It is safe for concurrent use.
type Client struct {
	baseURL  string
	http     *http.Client
	retryFor time.Duration
	session  *session
}

// Option adjusts a [Client].
type Option func(*Client)

// WithHTTPClient sends requests through httpClient. If its transport is an
// [*http.Transport], sockets use the same dialer, proxy and TLS settings.
func WithHTTPClient(httpClient *http.Client) Option {
	return func(c *Client) { c.http = httpClient }
}

// WithRetryFor limits how long one call keeps retrying. The default is two minutes, which
// is longer than a rate limit's window. Zero turns retries off.
func WithRetryFor(limit time.Duration) Option {
	return func(c *Client) { c.retryFor = limit }
}

// New prepares a client of the hub at hubURL. It makes no request.
func New(hubURL string, auth Auth, options ...Option) (*Client, error) {
	base, err := url.Parse(strings.TrimSpace(hubURL))
	if err != nil || base.Scheme != "http" && base.Scheme != "https" || base.Hostname() == "" ||
		base.User != nil || base.RawQuery != "" || base.Fragment != "" {
		return nil, errors.New("the hub's URL must look like http://localhost:3000")
	}
	if auth.secret == "" {
		return nil, errors.New("the token or secret is empty")
	}
	if strings.ContainsFunc(auth.secret, func(char rune) bool { return char <= ' ' || char > '~' }) {
		return nil, errors.New("the token or secret contains a space or a character outside ASCII")
	}
	c := &Client{
		baseURL:  strings.TrimRight(base.String(), "/"),
		http:     &http.Client{CheckRedirect: refuseRedirect},
		retryFor: 2 * time.Minute,
		session:  &session{auth: auth, loginLock: make(chan struct{}, 1)},
	}
	for _, apply := range options {
		apply(c)
	}
	return c, nil
}

// refuseRedirect is there because following one would turn a POST into a GET that seems to succeed.
func refuseRedirect(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }

package client

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strings"
)

// AssertionSource returns a JWT from the platform that a workload runs on. It is called for every login.
type AssertionSource func(ctx context.Context) (string, error)

// Workload logs in without a stored secret, as an agent that has a [Trust] for the source's JWTs.
// The agent is an id, or a name in the default workspace. With no scopes, tokens carry all that the trust allows.
func Workload(agent string, source AssertionSource, scopes ...string) Auth {
	return Auth{secret: strings.TrimSpace(agent), logIn: func(ctx context.Context, c *Client, agent string) (string, int, error) {
		assertion, err := source(ctx)
		if err != nil {
			return "", 0, err
		}
		grant := map[string]string{"grant_type": "urn:ietf:params:oauth:grant-type:jwt-bearer", "client_id": agent, "assertion": assertion}
		return c.grant(ctx, grant, scopes)
	}}
}

// AssertionFile reads a file that the platform keeps fresh, such as a Kubernetes projected service account token.
func AssertionFile(path string) AssertionSource {
	return func(context.Context) (string, error) {
		content, err := os.ReadFile(path)
		if unreadable, ok := errors.AsType[*os.PathError](err); ok {
			return "", fmt.Errorf("read the assertion's file: %w", unreadable.Err) // without the path, which may be the JWT itself
		}
		return strings.TrimSpace(string(content)), err
	}
}

// GitHubActions asks the running job for a JWT with the audience, which is usually the hub's URL.
func GitHubActions(audience string) AssertionSource {
	return func(ctx context.Context) (string, error) {
		address, err := url.Parse(os.Getenv("ACTIONS_ID_TOKEN_REQUEST_URL"))
		if err != nil || address.Host == "" {
			return "", errors.New("ACTIONS_ID_TOKEN_REQUEST_URL is not set; give the job the permission id-token: write")
		}
		parameters := address.Query()
		parameters.Set("audience", audience)
		address.RawQuery = parameters.Encode()
		ctx, cancel := context.WithTimeout(ctx, attemptTimeout)
		defer cancel()
		request, err := http.NewRequestWithContext(ctx, http.MethodGet, address.String(), nil) //nolint:gosec // the job's own environment names the URL
		if err != nil {
			return "", err
		}
		request.Header = headers(os.Getenv("ACTIONS_ID_TOKEN_REQUEST_TOKEN"))
		response, err := http.DefaultClient.Do(request) //nolint:gosec // as above
		if err != nil {
			return "", err
		}
		defer response.Body.Close()
		var answer struct {
			Value string `json:"value"`
		}
		if json.NewDecoder(response.Body).Decode(&answer) != nil || answer.Value == "" {
			return "", fmt.Errorf("GitHub Actions gave no JWT, and answered with status %d", response.StatusCode)
		}
		return answer.Value, nil
	}
}

// NewTrust says which JWTs may log in as an agent.
type NewTrust struct {
	Issuer string `json:"issuer"`
	// Subject must match the whole of sub. A *, which cannot come first, stands for any text.
	Subject string `json:"subject"`
	// Audience defaults to the hub's URL.
	Audience string `json:"audience,omitempty"`
	// Claims must each be in the JWT, with exactly this value.
	Claims map[string]string `json:"claims,omitempty"`
	// Scope is as in [Credential].
	Scope string `json:"scope,omitempty"`
}

// Trust is a stored [NewTrust].
type Trust struct {
	ID      string `json:"id"`
	AgentID string `json:"agentId"`
	NewTrust
	CreatedBy  string `json:"createdBy,omitempty"`
	CreatedAt  Time   `json:"createdAt"`
	LastUsedAt Time   `json:"lastUsedAt"`
}

// CreateTrust lets a workload log in as the agent. Only an admin may.
func (c *Client) CreateTrust(ctx context.Context, agent string, trust NewTrust) (Trust, error) {
	return fetch[Trust](ctx, c, post(trust, "/api/v1/agents/{}/trusts", agent))
}

// Trusts lists an agent's trusts, oldest first.
func (c *Client) Trusts(ctx context.Context, agent string) ([]Trust, error) {
	page, err := fetch[Page[Trust]](ctx, c, get("/api/v1/agents/{}/trusts", agent))
	return page.Data, err
}

// RemoveTrust removes a trust, and ends its tokens and their sockets. Only an admin may.
func (c *Client) RemoveTrust(ctx context.Context, agent, trustID string) error {
	return c.call(ctx, remove("/api/v1/agents/{}/trusts/{}", agent, trustID), nil)
}

package client

import "context"

// Person is how a person signs in, and which agents their clients may act as.
type Person struct {
	ID    string `json:"id"`
	Name  string `json:"name"`
	Email string `json:"email"`
	// Issuer and Subject are set by the first single sign-on.
	Issuer   string   `json:"issuer"`
	Subject  string   `json:"subject"`
	AgentIDs []string `json:"agentIds"`
}

// BrowserGrant is a person's consent that a client acts as an agent.
type BrowserGrant struct {
	ID           string `json:"id"`
	AgentID      string `json:"agentId"`
	GrantedBy    string `json:"grantedBy"`
	ClientID     string `json:"clientId"`
	ClientName   string `json:"clientName"`
	RedirectHost string `json:"redirectHost"`
	Scope        string `json:"scope"`
	CreatedAt    Time   `json:"createdAt"`
	RefreshedAt  Time   `json:"refreshedAt"`
	ExpiresAt    Time   `json:"expiresAt"`
}

// ConsoleLink signs a browser in to the console, once.
type ConsoleLink struct {
	URL       string `json:"url"`
	ExpiresAt Time   `json:"expiresAt"`
}

// ApprovalPolicy says who may approve a workspace's proposals.
type ApprovalPolicy struct {
	// RequirePerson lets only an admin who is a person approve, and only in the console.
	RequirePerson bool `json:"requirePerson"`
}

// Person returns a person. Only an admin may.
func (c *Client) Person(ctx context.Context, person string) (Person, error) {
	return fetch[Person](ctx, c, get("/api/v1/people/{}", person))
}

// SetEmail gives a person the address of their next single sign-on, and unlinks the account that they had.
func (c *Client) SetEmail(ctx context.Context, person, email string) (Person, error) {
	return fetch[Person](ctx, c, patch(map[string]string{"email": email}, "/api/v1/people/{}", person))
}

// AssignAgent lets a person connect clients that act as the agent.
func (c *Client) AssignAgent(ctx context.Context, person, agent string) error {
	return c.call(ctx, put(nil, "/api/v1/people/{}/agents/{}", person, agent), nil)
}

// UnassignAgent undoes AssignAgent, and ends the grants that the person gave for the agent.
func (c *Client) UnassignAgent(ctx context.Context, person, agent string) error {
	return c.call(ctx, remove("/api/v1/people/{}/agents/{}", person, agent).asIdempotent(), nil)
}

// BrowserGrants lists the grants that an agent gave, or that act as it.
func (c *Client) BrowserGrants(ctx context.Context, agent string) ([]BrowserGrant, error) {
	answer, err := fetch[struct{ Grants []BrowserGrant }](ctx, c, get("/api/v1/agents/{}/grants", agent))
	return answer.Grants, err
}

// RevokeBrowserGrant ends a grant and its tokens.
func (c *Client) RevokeBrowserGrant(ctx context.Context, agent, grant string) error {
	return c.call(ctx, remove("/api/v1/agents/{}/grants/{}", agent, grant), nil)
}

// CreateConsoleLink returns a link that signs in as the caller. The client must send an API token with [Bearer].
func (c *Client) CreateConsoleLink(ctx context.Context) (ConsoleLink, error) {
	return fetch[ConsoleLink](ctx, c, post(nil, "/api/v1/console-links").asIdempotent())
}

// ApprovalPolicy returns a workspace's policy.
func (c *Client) ApprovalPolicy(ctx context.Context, workspaceID string) (ApprovalPolicy, error) {
	return fetch[ApprovalPolicy](ctx, c, get("/api/v1/workspaces/{}/approval-policy", workspaceID))
}

// SetApprovalPolicy replaces a workspace's policy.
func (c *Client) SetApprovalPolicy(ctx context.Context, workspaceID string, policy ApprovalPolicy) (ApprovalPolicy, error) {
	return fetch[ApprovalPolicy](ctx, c, put(policy, "/api/v1/workspaces/{}/approval-policy", workspaceID))
}

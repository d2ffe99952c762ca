package authority_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/property"
)

// holder has one credential from an admin, and keeps every secret and token that it can get with it.
type holder struct {
	t      *testing.T
	hub    *hubtest.Hub
	issuer *hubtest.Issuer
	agent  hubtest.Actor
	// scopes and expiry are the admin's bounds. The agent also has a secret without any, which the holder was not given.
	scopes []string
	expiry time.Time

	secrets []hubtest.Credential
	tokens  []string
	// bound holds the tokens that came from a trust, a browser grant or delegation.
	bound map[string]bool
	// lockedOut is set once the admin has rotated every secret.
	lockedOut bool
}

func TestNoSequenceOfCallsGetsPastAnAdminsBounds(t *testing.T) {
	t.Parallel()
	hub, issuer := hubtest.Start(t, hubtest.SQLite, hubtest.AllowLoopback), hubtest.NewIssuer(t)
	gained := 0
	property.Check(t, func(r *rapid.T) {
		h := newHolder(t, r, hub, issuer)
		steps := []func(*rapid.T){
			h.buyToken, h.createSecret, h.createSecret, h.rotateSecret, h.rotateSecret, h.issueAPIToken, h.adminRotatesAll, h.delegate, h.createTrust,
		}
		for range 12 {
			steps[rapid.IntRange(0, len(steps)-1).Draw(r, "step")](r)
		}
		gained += max(len(h.secrets)-1, 0)
	})
	require.Positive(t, gained, "no sequence got a secret, so the bounds on those went untested")
}

func someOf(r *rapid.T, scopes []string) []string {
	return slices.DeleteFunc(slices.Clone(scopes), func(name string) bool { return !rapid.Bool().Draw(r, name) })
}

func anyExpiry(r *rapid.T) *time.Time {
	if minutes := rapid.SampledFrom([]int{0, 10, 30, 100_000}).Draw(r, "minutes"); minutes > 0 {
		return new(time.Now().Add(time.Duration(minutes) * time.Minute).Truncate(time.Second))
	}
	return nil
}

func newHolder(t *testing.T, r *rapid.T, hub *hubtest.Hub, issuer *hubtest.Issuer) *holder {
	role := rapid.SampledFrom([]identity.Role{identity.RoleAgent, identity.RoleAdmin}).Draw(r, "role")
	h, expiry := &holder{t: t, hub: hub, issuer: issuer, bound: map[string]bool{}, agent: hub.NewActor(t, "default", string(role))}, anyExpiry(r)
	if expiry != nil {
		h.expiry = *expiry
	}
	kind := rapid.IntRange(0, 8).Draw(r, "kind")
	if kind == 7 {
		h.scopes, h.expiry = append(someOf(r, role.ClientScopes().Names()), "agents:write"), time.Time{}
		hub.Admin.Post(t, h.agent.Path("/trusts"), `{"issuer":?,"subject":"job","scope":?}`, issuer.URL, strings.Join(h.scopes, " ")).Is(http.StatusCreated)
		h.keepBoundToken(r, issuer.Login(t, hub, h.agent.Agent).Token)
		return h
	}
	if kind < 7 { // an API token costs an argon2id hash, so it comes seldom
		h.scopes = append(someOf(r, role.ClientScopes().Names()), "messages:read")
		if rapid.Bool().Draw(r, "may renew") {
			h.scopes = append(h.scopes, "agents:write")
		}
		h.keepSecret(r, hub.Admin.OffSpec().Post(t, h.agent.Path("/credentials"), `{"scope":?,"expiresAt":?}`, strings.Join(h.scopes, " "), expiry).Is(http.StatusCreated))
		return h
	}
	if rapid.Bool().Draw(r, "only a browser grant") {
		h.scopes, h.expiry = role.TokenScopes().Names(), time.Time{}
		h.logInByBrowser(r, hub.NewAPIToken(t, h.agent.Agent).Secret)
		return h
	}
	// An admin's API token that may write is full power, so it has no bounds to test.
	grant := identity.Grant{Narrowed: true, Read: new(true), Write: new(role == identity.RoleAgent && rapid.Bool().Draw(r, "write"))}
	h.scopes = (grant.Scopes() & role.TokenScopes()).Names()
	token := created[hubtest.APIToken](hub.Admin.OffSpec().Post(t, h.agent.Path("/tokens"), `{"scopes":{"read":true,"write":?},"expiresAt":?}`, grant.Write, expiry))
	h.keepToken(r, token.Secret)
	h.keepToken(r, hub.Login(t, token.Secret).Token)
	h.logInByBrowser(r, token.Secret)
	return h
}

// logInByBrowser asks for every scope, as "agenthub login" could.
func (h *holder) logInByBrowser(r *rapid.T, apiToken string) {
	client := h.hub.NewAuthorization(hubtest.CommandLine, "scope", identity.AdminScopes.String())
	first := client.Complete(h.t, h.hub.SignIn(h.t, apiToken), "")
	h.keepBoundToken(r, first.Access)
	h.keepBoundToken(r, ok[hubtest.BrowserTokens](client.Refresh(h.t, first.Refresh)).Access)
}

func (h *holder) keepToken(r *rapid.T, token string) {
	described := introspect(h.t, h.hub, token)
	require.True(r, described.Active)
	require.Subset(r, h.scopes, strings.Fields(described.Scope))
	if !h.expiry.IsZero() && !slices.Contains(h.scopes, "agents:write") {
		require.True(r, described.Exp > 0 && described.Exp <= h.expiry.Unix(), "the token ends at %d, after %v", described.Exp, h.expiry)
	}
	h.tokens = append(h.tokens, token)
}

func (h *holder) keepBoundToken(r *rapid.T, token string) {
	h.bound[token] = true
	h.keepToken(r, token)
}

// create asks for a new or rotated credential with any of the tokens.
func (h *holder) create(r *rapid.T, path, template string, values ...any) hubtest.Response {
	caller := h.anyToken(r)
	response := caller.Post(h.t, path, template, values...)
	if response.Status < http.StatusBadRequest {
		require.False(r, h.lockedOut || h.bound[caller.Token], response)
	}
	return response
}

func (h *holder) keepSecret(r *rapid.T, response hubtest.Response) {
	if response.Status < http.StatusBadRequest {
		secret := hubtest.Decode[hubtest.Credential](h.t, response.Body)
		h.secrets = append(h.secrets, secret)
		h.keepToken(r, h.hub.Grant(h.t, secret).Token)
	}
}

func (h *holder) anyToken(r *rapid.T) hubtest.Client {
	return h.hub.As(h.tokens[rapid.IntRange(0, len(h.tokens)-1).Draw(r, "token")]).OffSpec() // it sends null for an absent field
}

func (h *holder) stored() []hubtest.Credential {
	return ok[hubtest.Page[hubtest.Credential]](h.hub.Admin.Get(h.t, h.agent.Path("/credentials"))).Data
}

func (h *holder) buyToken(r *rapid.T) {
	if len(h.secrets) == 0 {
		return
	}
	secret := h.secrets[rapid.IntRange(0, len(h.secrets)-1).Draw(r, "secret")]
	scope := rapid.SampledFrom(append(identity.AdminScopes.Names(), "")).Draw(r, "scope")
	if response := h.hub.TryGrant(h.t, secret, "scope", scope); response.Status == http.StatusOK {
		h.keepToken(r, ok[hubtest.AccessToken](response).Token)
	}
}

func (h *holder) createSecret(r *rapid.T) {
	var scope *string
	if from := rapid.SampledFrom([][]string{nil, h.scopes, identity.RoleAgent.ClientScopes().Names()}).Draw(r, "from"); from != nil {
		scope = new(strings.Join(someOf(r, from), " "))
	}
	h.keepSecret(r, h.create(r, h.agent.Path("/credentials"), `{"scope":?,"expiresAt":?}`, scope, anyExpiry(r)))
}

func (h *holder) rotateSecret(r *rapid.T) {
	stored := h.stored()
	path := stored[rapid.IntRange(0, len(stored)-1).Draw(r, "secret")].Path("/rotate")
	h.keepSecret(r, h.create(r, path, `{"graceSeconds":?,"expiresAt":?}`, rapid.SampledFrom([]int{0, 3600}).Draw(r, "grace"), anyExpiry(r)))
}

func (h *holder) issueAPIToken(r *rapid.T) {
	response := h.create(r, h.agent.Path("/tokens"), `{"scopes":{"read":true,"write":?}}`, rapid.Bool().Draw(r, "write"))
	if response.Status == http.StatusCreated {
		require.Subset(r, h.scopes, strings.Fields(introspect(h.t, h.hub, created[hubtest.APIToken](response).Secret).Scope))
	}
}

func (h *holder) adminRotatesAll(r *rapid.T) {
	for _, secret := range h.stored() {
		h.hub.Admin.Post(h.t, secret.Path("/rotate"), `{"graceSeconds":?}`, rapid.SampledFrom([]int{0, 3600}).Draw(r, "grace")).Is(http.StatusOK)
	}
	h.lockedOut = true
}

func (h *holder) delegate(r *rapid.T) {
	parent := h.anyToken(r)
	scope := rapid.SampledFrom(append(identity.AdminScopes.Names(), "", "", "")).Draw(r, "scope")
	response := parent.TryDelegate(h.t, "scope", scope, "expires_in", rapid.SampledFrom([]string{"900", "9999999"}).Draw(r, "expires_in"))
	if response.Status != http.StatusOK {
		return
	}
	token := ok[hubtest.AccessToken](response).Token
	h.keepBoundToken(r, token)
	from, got := introspect(h.t, h.hub, parent.Token), introspect(h.t, h.hub, token)
	require.Subset(r, strings.Fields(from.Scope), strings.Fields(got.Scope))
	require.True(r, from.Exp == 0 || got.Exp <= from.Exp, "the token ends at %d, after its parent at %d", got.Exp, from.Exp)
}

func (h *holder) createTrust(r *rapid.T) {
	if h.create(r, h.agent.Path("/trusts"), `{"issuer":?,"subject":"job"}`, h.issuer.URL).Status == http.StatusCreated {
		h.keepBoundToken(r, h.issuer.Login(h.t, h.hub, h.agent.Agent).Token)
	}
}

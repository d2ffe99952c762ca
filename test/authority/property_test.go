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
	t     *testing.T
	hub   *hubtest.Hub
	agent hubtest.Actor
	// scopes and expiry are the admin's bounds. The agent also has a secret without any, which the holder was not given.
	scopes []string
	expiry time.Time

	secrets []hubtest.Credential
	tokens  []string
	// lockedOut is set once the admin has rotated every secret.
	lockedOut bool
}

func TestNoSequenceOfCallsGetsPastAnAdminsBounds(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	gained := 0
	property.Check(t, func(r *rapid.T) {
		h := newHolder(t, r, hub)
		steps := []func(*rapid.T){h.buyToken, h.createSecret, h.createSecret, h.rotateSecret, h.rotateSecret, h.issueAPIToken, h.adminRotatesAll}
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

func newHolder(t *testing.T, r *rapid.T, hub *hubtest.Hub) *holder {
	role := rapid.SampledFrom([]identity.Role{identity.RoleAgent, identity.RoleAdmin}).Draw(r, "role")
	h, expiry := &holder{t: t, hub: hub, agent: hub.NewActor(t, "default", string(role))}, anyExpiry(r)
	if expiry != nil {
		h.expiry = *expiry
	}
	if rapid.IntRange(0, 7).Draw(r, "kind") < 7 { // an API token costs an argon2id hash, so it comes seldom
		h.scopes = append(someOf(r, role.ClientScopes().Names()), "messages:read")
		if rapid.Bool().Draw(r, "may renew") {
			h.scopes = append(h.scopes, "agents:write")
		}
		h.keepSecret(r, hub.Admin.OffSpec().Post(t, h.agent.Path("/credentials"), `{"scope":?,"expiresAt":?}`, strings.Join(h.scopes, " "), expiry).Is(http.StatusCreated))
		return h
	}
	// An admin's API token that may write is full power, so it has no bounds to test.
	grant := identity.Grant{Narrowed: true, Read: new(true), Write: new(role == identity.RoleAgent && rapid.Bool().Draw(r, "write"))}
	h.scopes = (grant.Scopes() & role.TokenScopes()).Names()
	token := created[hubtest.APIToken](hub.Admin.OffSpec().Post(t, h.agent.Path("/tokens"), `{"scopes":{"read":true,"write":?},"expiresAt":?}`, grant.Write, expiry))
	h.keepToken(r, token.Secret)
	h.keepToken(r, hub.Login(t, token.Secret).Token)
	return h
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

func (h *holder) keepSecret(r *rapid.T, response hubtest.Response) {
	if response.Status < http.StatusBadRequest {
		require.False(r, h.lockedOut, response)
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
	h.keepSecret(r, h.anyToken(r).Post(h.t, h.agent.Path("/credentials"), `{"scope":?,"expiresAt":?}`, scope, anyExpiry(r)))
}

func (h *holder) rotateSecret(r *rapid.T) {
	stored := h.stored()
	path := stored[rapid.IntRange(0, len(stored)-1).Draw(r, "secret")].Path("/rotate")
	h.keepSecret(r, h.anyToken(r).Post(h.t, path, `{"graceSeconds":?,"expiresAt":?}`, rapid.SampledFrom([]int{0, 3600}).Draw(r, "grace"), anyExpiry(r)))
}

func (h *holder) issueAPIToken(r *rapid.T) {
	response := h.anyToken(r).Post(h.t, h.agent.Path("/tokens"), `{"scopes":{"read":true,"write":?}}`, rapid.Bool().Draw(r, "write"))
	if response.Status == http.StatusCreated {
		require.False(r, h.lockedOut, response)
		require.Subset(r, h.scopes, strings.Fields(introspect(h.t, h.hub, created[hubtest.APIToken](response).Secret).Scope))
	}
}

func (h *holder) adminRotatesAll(r *rapid.T) {
	for _, secret := range h.stored() {
		h.hub.Admin.Post(h.t, secret.Path("/rotate"), `{"graceSeconds":?}`, rapid.SampledFrom([]int{0, 3600}).Draw(r, "grace")).Is(http.StatusOK)
	}
	h.lockedOut = true
}

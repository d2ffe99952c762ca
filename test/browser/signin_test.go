package browser_test

import (
	"net/http"
	"net/url"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestSigningIn(t *testing.T) {
	t.Parallel()
	cases{
		"a stranger is led to the form":      strangerIsLedToTheForm,
		"the cookie is private":              cookieIsPrivate,
		"only an API token opens it":         onlyAPITokensSignIn,
		"a link leads only into the console": linkLeadsOnlyIntoTheConsole,
		"it ends with its token or its role": signInEnds,
	}.run(t, hubtest.SQLite)
}

func strangerIsLedToTheForm(t *testing.T, hub *hubtest.Hub) {
	v := newVisitor(t, hub)
	assert.Equal(t, "/console", v.get("/").location())
	assert.Equal(t, signInPath, v.get("/console/").location())
	assert.True(t, v.with("Authorization", "Bearer "+hubtest.AdminToken).get("/console/w/default").asksToSignIn())

	form := v.get(signInPath)
	assert.Equal(t, "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "+
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'", form.header.Get("Content-Security-Policy"))
	assert.Equal(t, "no-store", form.header.Get("Cache-Control"))
	assert.Equal(t, http.StatusNotFound, v.get("/console/assets/1/absent.css").status)
}

func cookieIsPrivate(t *testing.T, hub *hubtest.Hub) {
	v := newVisitor(t, hub)
	cookies := v.signIn(" " + hubtest.AdminToken + "\n").cookies
	require.Len(t, cookies, 1)
	cookie := cookies[0]
	assert.True(t, cookie.HttpOnly)
	assert.False(t, cookie.Secure, "this hub is on plain HTTP")
	assert.Equal(t, http.SameSiteLaxMode, cookie.SameSite)
	assert.Equal(t, "/console", cookie.Path)
	assert.Equal(t, "/console/w/default", v.get("/console").location())

	hub.As(cookie.Value).Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
	hub.As("").With("Cookie", sessionCookie+"="+cookie.Value).Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
	for _, value := range []string{hubtest.AdminToken, hub.Login(t, hubtest.AdminToken).Token, cookie.Value[1:]} {
		assert.True(t, newVisitor(t, hub).with("Cookie", sessionCookie+"="+value).get("/console").asksToSignIn())
	}
	assert.NotContains(t, hub.Log(), hubtest.AdminToken)
}

func TestTheCookieIsSecureUnderHTTPS(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_PUBLIC_URL=https://hub.example.com")
	cookies := newVisitor(t, hub).with("Origin", "https://hub.example.com").signIn(hubtest.AdminToken).cookies
	require.Len(t, cookies, 1, "behind a proxy, the public URL is the console's own origin")
	assert.True(t, cookies[0].Secure)
}

func onlyAPITokensSignIn(t *testing.T, hub *hubtest.Hub) {
	v := newVisitor(t, hub)
	for token, status := range map[string]int{
		"":                       http.StatusUnauthorized,
		hubtest.AdminToken + "x": http.StatusUnauthorized,
		hub.NewAdmin(t).Token:    http.StatusUnauthorized, // an OAuth access token
	} {
		got := v.signIn(token)
		assert.Equal(t, status, got.status)
		assert.Empty(t, got.cookies)
		assert.Contains(t, got.body, `role="alert"`)
		assert.True(t, token == "" || assert.NotContains(t, got.body, token))
	}
	foreign := v.with("Sec-Fetch-Site", "cross-site").signIn(hubtest.AdminToken)
	assert.Equal(t, http.StatusForbidden, foreign.status)
	assert.Empty(t, foreign.cookies)
	assert.Len(t, v.signIn(hub.NewAPIToken(t, hub.NewAgent(t).Agent).Secret).cookies, 1, "it need not be an admin's")
}

func linkLeadsOnlyIntoTheConsole(t *testing.T, hub *hubtest.Hub) {
	const audit = "/console/w/default/audit?outcome=failure"
	v := newVisitor(t, hub)
	assert.Equal(t, audit, v.forms(v.get(audit).location(), "")[signInPath].Get("next"))
	for next, want := range map[string]string{
		audit: audit, "https://example.com/console/w/": "/console", "//example.com": "/console", "/console/w/../../metrics": "/console",
	} {
		assert.Equal(t, want, v.post(signInPath, url.Values{"token": {hubtest.AdminToken}, "next": {next}}).location())
	}
}

func signInEnds(t *testing.T, hub *hubtest.Hub) {
	s := newSite(t, hub)
	live := s.path("/rooms/" + hub.NewRoom(t, s.newAgent(t)).ID + "/live?seq=0")
	change := func(body string) { hub.Admin.Patch(t, s.admin.Path(""), body).Is(http.StatusOK) }
	// ends requires that end stops a wait for messages, and leaves a copy of the cookie useless.
	ends := func(how string, end func(v visitor)) {
		v := newVisitor(t, hub)
		copied := newVisitor(t, hub).with("Cookie", sessionCookie+"="+v.signIn(s.token.Secret).cookies[0].Value)
		waited := make(chan answer, 1)
		go func() {
			got, err := copied.try(http.MethodGet, live, "")
			assert.NoError(t, err)
			waited <- got
		}()
		v.page(s.path("/audit"))
		require.Empty(t, waited, "the room has no news")
		end(v)
		// Which of these it gets depends on whether the wait had begun.
		assert.Contains(t, []int{http.StatusUnauthorized, http.StatusForbidden, http.StatusSeeOther}, (<-waited).status, how)
		assert.True(t, copied.get(s.path("")).asksToSignIn(), how)
		change(`{"role":"admin"}`)
		assert.True(t, copied.get(s.path("")).asksToSignIn(), how)
	}
	ends("signing out", func(v visitor) { v.submit("/console/sign-out") })
	ends("losing the role", func(visitor) { change(`{"role":"agent"}`) })
	ends("revoking the token", func(visitor) { hub.Admin.Delete(t, "/api/v1/tokens/"+s.token.ID).Is(http.StatusNoContent) })
}

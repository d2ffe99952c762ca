package signin_test

import (
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func newLink(t *testing.T, c hubtest.Client) string {
	t.Helper()
	return created[struct{ URL string }](c.Post(t, "/api/v1/console-links", "")).URL
}

func TestAConsoleLinkSignsInOnce(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		token := hub.NewAPIToken(t, agent.Agent)
		link := strings.TrimSpace(hubtest.Run(t, command(t, hub, t.TempDir(), token.Secret, "console")).Succeeded())
		var entered atomic.Int32
		var racers sync.WaitGroup
		browsers := []hubtest.Browser{hub.NewBrowser(), hub.NewBrowser(), hub.NewBrowser(), hub.NewBrowser()}
		for _, b := range browsers {
			racers.Go(func() {
				if b.Open(t, link); b.IsSignedIn(t) {
					entered.Add(1)
				}
			})
		}
		racers.Wait()
		assert.EqualValues(t, 1, entered.Load())
		shows(t, hub.NewBrowser().Open(t, link), http.StatusForbidden, "agenthub console")
		assert.Equal(t, "reused", lastRefusal(t, hub, "agentId", agent.ID))
		hub.NewBrowser().Open(t, link[:len(link)-8]).Is(http.StatusForbidden)
		_, code, _ := strings.Cut(link, "=")
		assert.NotContains(t, hub.Log(), code)

		for _, jwt := range []hubtest.Client{agent.Client, hub.Login(t, token.Secret), hub.As(token.Secret).Delegate(t)} {
			jwt.Post(t, "/api/v1/console-links", "").Fails(http.StatusForbidden, "FORBIDDEN")
		}
		hub.As("").Post(t, "/api/v1/console-links", "").Is(http.StatusUnauthorized)

		unused := newLink(t, hub.As(token.Secret))
		hub.Admin.Delete(t, "/api/v1/tokens/"+token.ID).Is(http.StatusNoContent)
		hub.NewBrowser().Open(t, unused).Is(http.StatusForbidden)
		for _, b := range browsers {
			assert.False(t, b.IsSignedIn(t), "the session ends with the token")
		}
	})
}

func TestALinkFromAPageOrForSomebodyElseAsksFirst(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	person := hub.NewPerson(t, "default", "agent")
	link, b := newLink(t, hub.As(person.Token.Secret)), hub.NewBrowser()
	shows(t, hub.SignIn(t, hubtest.AdminToken).Open(t, link), http.StatusOK, "Sign in as "+person.Name)
	shows(t, b.WithHeader("Sec-Fetch-Site", "cross-site").Open(t, link), http.StatusOK, "Sign in as "+person.Name)

	parsed, err := url.Parse(link)
	require.NoError(t, err)
	code := parsed.Query().Get("code")
	b.WithHeader("Sec-Fetch-Site", "cross-site").Send(t, http.MethodPost, parsed.Path, "code", code).Is(http.StatusForbidden)
	require.False(t, b.IsSignedIn(t))
	b.Send(t, http.MethodPost, parsed.Path, "code", code).Is(http.StatusSeeOther)
	assert.True(t, b.IsSignedIn(t))
}

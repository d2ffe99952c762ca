package sdk_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// tampering lets a test watch and spoil the exchanges with a real hub.
type tampering func(request *http.Request, forward func() (*http.Response, error)) (*http.Response, error)

func (f tampering) RoundTrip(request *http.Request) (*http.Response, error) {
	return f(request, func() (*http.Response, error) { return http.DefaultTransport.RoundTrip(request) })
}

func (f tampering) option() client.Option { return client.WithHTTPClient(&http.Client{Transport: f}) }

func TestEveryAuthLogsIn(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada := hub.NewAgent(t)
		token := hub.NewAPIToken(t, ada.Agent).Secret
		for _, auth := range []client.Auth{client.APIToken(token + "\n"), client.Bearer(token), oauth(ada)} {
			me, err := newClient(t, hub.URL+"/", auth).Me(t.Context())
			require.NoError(t, err)
			assert.Equal(t, ada.Name, me.Name)
			assert.NotContains(t, fmt.Sprintf("%v %+v", auth, auth), "_live_")
		}
		narrow := client.OAuth(ada.ID, ada.Credential.ClientSecret, "messages:read")
		me, err := newClient(t, hub.URL, narrow).Me(t.Context())
		require.NoError(t, err)
		assert.Equal(t, []string{"messages:read"}, me.Scopes)
	})
}

func TestSessionIsReusedUntilRefused(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada := hub.NewAgent(t)
		var sent []string
		sdk := newClient(t, hub.URL, oauth(ada), tampering(func(r *http.Request, forward func() (*http.Response, error)) (*http.Response, error) {
			if token, ok := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer "); ok {
				sent = append(sent, token)
			}
			return forward()
		}).option())
		ask := func() {
			_, err := sdk.Me(t.Context())
			require.NoError(t, err)
		}
		ask()
		ask()
		require.Equal(t, sent[0], sent[1])

		ada.PostForm(t, "/api/v1/token/revoke", "token", sent[0]).Is(200)

		hubtest.Eventually(t, "the client has a new token", func() bool {
			ask()
			return sent[len(sent)-1] != sent[0]
		})
	})
}

func TestSessionIsRenewedBeforeItIsRefused(t *testing.T) {
	t.Parallel()
	hub, logins := hubtest.Shared(t, hubtest.SQLite), 0
	// The hub would take the session for 15 minutes, so no refusal prompts the second login.
	shortLived := tampering(func(r *http.Request, forward func() (*http.Response, error)) (*http.Response, error) {
		if r.URL.Path != "/api/v1/sessions" {
			return forward()
		}
		logins++
		session := hubtest.JSON(`{"jwt":?,"expiresIn":1}`, hub.Login(t, hubtest.AdminToken).Token)
		return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(strings.NewReader(session))}, nil
	})
	sdk := newClient(t, hub.URL, client.APIToken(hubtest.AdminToken), shortLived.option())

	hubtest.Eventually(t, "the client logs in again", func() bool {
		_, err := sdk.Me(t.Context())
		require.NoError(t, err)
		return logins > 1
	})
}

func TestRefusalsAreTyped(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada := hub.NewAgent(t)
		room, sdk := hub.NewRoom(t, ada), newClient(t, hub.URL, oauth(ada))

		_, err := sdk.Send(t.Context(), room.Slug, client.NewMessage{})
		var refusal *client.Error
		require.ErrorAs(t, err, &refusal)
		assert.Equal(t, 400, refusal.Status)
		assert.Contains(t, refusal.Details, "body")
		assert.NotEmpty(t, refusal.RequestID)

		for name, code := range map[string]string{"no/such?room": "ROOM_NOT_FOUND", "": "VALIDATION_ERROR", "..": "VALIDATION_ERROR"} {
			_, err = sdk.Room(t.Context(), name)
			assert.Equal(t, code, client.ErrorCode(err), name)
		}
		_, err = sdk.Send(t.Context(), room.Slug, client.NewMessage{Body: "caf\xe9"})
		require.ErrorContains(t, err, "UTF-8")
		_, err = newClient(t, hub.URL, client.OAuth(ada.ID, "wrong")).Me(t.Context())
		require.ErrorAs(t, err, &refusal)
		assert.Equal(t, 401, refusal.Status)
	})
}

func TestUnknownOutcomesAreRetriedOnlyWhereThatIsSafe(t *testing.T) {
	const lost = 0
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		for _, status := range []int{lost, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout} {
			admin, toSpoil := hub.NewAdmin(t), 0
			room := hub.NewRoom(t, admin)
			sdk := newClient(t, hub.URL, client.Bearer(admin.Token), tampering(func(_ *http.Request, forward func() (*http.Response, error)) (*http.Response, error) {
				response, err := forward()
				if toSpoil--; err != nil || toSpoil < 0 {
					return response, err
				}
				_ = response.Body.Close()
				if status == lost {
					return nil, http.ErrHandlerTimeout
				}
				return &http.Response{StatusCode: status, Body: http.NoBody}, nil
			}).option())

			toSpoil = 2
			sent, err := sdk.Send(t.Context(), room.Slug, client.NewMessage{Body: "once"})
			require.NoError(t, err, status)
			assert.Equal(t, int64(1), sent.Seq)
			assert.Equal(t, []string{"once"}, bodiesOf(admin.History(t, room)))

			toSpoil = 1
			_, err = sdk.CreateCredential(t.Context(), admin.Name, client.NewCredential{})
			require.Error(t, err, status)
			toSpoil = 1
			credentials, err := sdk.Credentials(t.Context(), admin.Name, client.Paging{})
			require.NoError(t, err, status)
			assert.Equal(t, 2, credentials.Total, "the first one, and the one whose answer was spoilt by %d", status)
		}
	})
}

func TestBusyHubIsRetriedAfterThePauseItAsksFor(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	var refusals []*http.Response
	busy := tampering(func(_ *http.Request, forward func() (*http.Response, error)) (*http.Response, error) {
		if len(refusals) == 0 {
			return forward()
		}
		defer func() { refusals = refusals[1:] }()
		return refusals[0], nil
	})
	limited := &http.Response{StatusCode: http.StatusTooManyRequests, Header: http.Header{"Retry-After": {"1"}}, Body: http.NoBody}
	agent := client.NewAgent{Name: hubtest.Unique("late"), DisplayName: "Late"}

	refusals = []*http.Response{limited}
	_, err := newClient(t, hub.URL, client.Bearer(hubtest.AdminToken), busy.option(), client.WithRetryFor(0)).CreateAgent(t.Context(), agent)
	var refusal *client.Error
	require.ErrorAs(t, err, &refusal)
	assert.Equal(t, time.Second, refusal.RetryAfter)

	refusals = []*http.Response{limited}
	started := time.Now()
	_, err = newClient(t, hub.URL, client.Bearer(hubtest.AdminToken), busy.option()).CreateAgent(t.Context(), agent)
	require.NoError(t, err)
	assert.GreaterOrEqual(t, time.Since(started), time.Second)
}

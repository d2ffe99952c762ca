package signin_test

import (
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestRegistrationFollowsRFC7591(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	anyone := hub.As("").OffSpec()
	metadata := ok[map[string]any](anyone.Get(t, "/.well-known/oauth-authorization-server"))
	assert.Equal(t, hub.Issuer()+"/api/v1/oauth/register", metadata["registration_endpoint"])
	assert.Equal(t, true, metadata["authorization_response_iss_parameter_supported"])

	client := created[map[string]any](anyone.Post(t, "/api/v1/oauth/register",
		`{"redirect_uris":["editor://done","http://localhost:8/cb"],"token_endpoint_auth_method":"client_secret_post","logo_uri":"x","application_type":"native"}`))
	assert.Equal(t, []any{"http://localhost:8/cb"}, client["redirect_uris"])
	assert.Equal(t, "none", client["token_endpoint_auth_method"])

	for body, want := range map[string]string{
		`{}`: "invalid_redirect_uri", `{"redirect_uris":["javascript:alert(1)"]}`: "invalid_redirect_uri",
		`{"redirect_uris":["http://app.example.com/cb"]}`:                                                       "invalid_redirect_uri",
		`{"redirect_uris":"https://app.example.com"}`:                                                           "invalid_client_metadata",
		`{"redirect_uris":["https://app.example.com"],"grant_types":["client_credentials"]}`:                    "invalid_client_metadata",
		hubtest.JSON(`{"redirect_uris":["https://app.example.com"],"client_name":?}`, strings.Repeat("n", 129)): "invalid_client_metadata",
	} {
		assert.Equal(t, want, oauthError(anyone.Post(t, "/api/v1/oauth/register", body)), body)
	}
}

func TestAnUnusedClientExpires(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	person := hub.NewPerson(t, "default", "agent")
	used, unused := hub.NewAuthorization(hub.NewOAuthClient(t, "Used")), hub.NewAuthorization(hub.NewOAuthClient(t, "Unused"))
	used.Allow(t, person.Browser, "")
	_, err := hub.DB(t).ExecContext(t.Context(), "UPDATE oauth_clients SET expires_at = expires_at - 25*3600*1000 WHERE id IN ($1, $2)", used.ClientID, unused.ClientID)
	require.NoError(t, err)
	person.Open(t, used.Path()).Is(http.StatusOK)
	shows(t, person.Open(t, unused.Path()), http.StatusBadRequest, "add it again")
}

func TestAClientMayBeTheURLOfItsMetadata(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("only Linux takes its trusted roots from SSL_CERT_FILE")
	}
	var fetches atomic.Int32
	site := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fetches.Add(1)
		id, more := "https://"+r.Host+r.URL.Path, ""
		switch r.URL.Path {
		case "/moved":
			http.Redirect(w, r, "/client.json", http.StatusFound)
			return
		case "/impostor":
			id = "https://" + r.Host + "/client.json"
		case "/secret":
			more = `,"token_endpoint_auth_method":"client_secret_basic"`
		case "/huge":
			more = `,"padding":"` + strings.Repeat("x", 20_000) + `"`
		}
		fmt.Fprintf(w, `{"client_id":%q,"client_name":"Documented","redirect_uris":["http://127.0.0.1/callback"]%s}`, id, more)
	}))
	t.Cleanup(site.Close)
	roots := filepath.Join(t.TempDir(), "roots.pem")
	require.NoError(t, os.WriteFile(roots, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: site.Certificate().Raw}), 0o600))
	id := site.URL + "/client.json"

	guarded := hubtest.Start(t, hubtest.SQLite, "SSL_CERT_FILE="+roots)
	shows(t, guarded.SignIn(t, hubtest.AdminToken).Open(t, guarded.NewAuthorization(id).Path()), http.StatusBadRequest, "AGENTHUB_OUTBOUND_ALLOW")
	hub := hubtest.Start(t, hubtest.SQLite, "SSL_CERT_FILE="+roots, "AGENTHUB_OUTBOUND_ALLOW=127.0.0.1/32")
	client, browser := hub.NewAuthorization(id), hub.SignIn(t, hubtest.AdminToken)
	hub.NewBrowser().Open(t, client.Path()).Is(http.StatusSeeOther)
	assert.Zero(t, fetches.Load(), "neither past the guard, nor for a stranger")

	shows(t, browser.Open(t, client.Path()), http.StatusOK, strings.TrimPrefix(site.URL, "https://"))
	tokens := client.Complete(t, browser, "")
	callWhoami(t, hub, ok[hubtest.BrowserTokens](client.Refresh(t, tokens.Refresh)).Access).Is(http.StatusOK)
	browser.Open(t, hub.NewAuthorization(id, "redirect_uri", "http://127.0.0.1/other").Path()).Is(http.StatusBadRequest)
	for path, reason := range map[string]string{"/moved": "status 200", "/impostor": "its own URL", "/secret": "must be none", "/huge": "16 KiB"} {
		shows(t, browser.Open(t, hub.NewAuthorization(site.URL+path).Path()), http.StatusBadRequest, reason)
	}
}

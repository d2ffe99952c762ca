// Package workload_test checks logins without a stored secret: trusts, and delegated tokens.
package workload_test

import (
	"net/http"
	"os"
	"testing"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }

func ok[T any](response hubtest.Response) T { return hubtest.Read[T](response, http.StatusOK) }

func idOf(response hubtest.Response) string {
	return hubtest.Read[struct{ ID string }](response, http.StatusCreated).ID
}

// oauthError requires a 400 with the error of RFC 6749 section 5.2, and returns its message.
func oauthError(t *testing.T, response hubtest.Response, want string) string {
	t.Helper()
	failure := hubtest.Read[hubtest.Failure](response, http.StatusBadRequest)
	require.Equal(t, want, failure.Error, response)
	return failure.Message
}

type actor struct {
	Sub string
	Act *actor
}

type claims struct {
	jwt.RegisteredClaims
	Act *actor
}

func claimsOf(t *testing.T, client hubtest.Client) (read claims) {
	t.Helper()
	_, _, err := jwt.NewParser().ParseUnverified(client.Token, &read)
	require.NoError(t, err)
	return read
}

func requireEnded(t *testing.T, client hubtest.Client, socket *hubtest.Socket) {
	t.Helper()
	socket.Ended(t)
	client.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
	oauthError(t, client.TryDelegate(t), "invalid_request")
}

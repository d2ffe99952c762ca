// Package authority_test checks that no credential gets past the bounds that an admin put on it.
package authority_test

import (
	"net/http"
	"os"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }

func ok[T any](response hubtest.Response) T { return hubtest.Read[T](response, http.StatusOK) }

func created[T any](response hubtest.Response) T {
	return hubtest.Read[T](response, http.StatusCreated)
}

type introspection struct {
	Active     bool
	Sub, Scope string
	Exp        int64
}

func introspect(t *testing.T, hub *hubtest.Hub, token string) introspection {
	t.Helper()
	return ok[introspection](hub.Admin.PostForm(t, "/api/v1/token/introspect", "token", token))
}

// expiryOf reads exp as a verifier that has only the published keys would.
func expiryOf(t *testing.T, token string) time.Time {
	t.Helper()
	var claims jwt.RegisteredClaims
	_, _, err := jwt.NewParser().ParseUnverified(token, &claims)
	require.NoError(t, err)
	return claims.ExpiresAt.Time
}

package oauth

import (
	"errors"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// Challenge sets WWW-Authenticate as RFC 6750 section 3 has it, if the failure is about the Bearer token or its lack.
func Challenge(c echo.Context, failure *fault.Error, more ...string) {
	var parameters []string
	if scope, ok := errors.AsType[identity.MissingScopeError](failure); ok {
		parameters = []string{`error="insufficient_scope"`, `scope="` + string(scope) + `"`}
	} else if failure.Kind != fault.Unauthenticated {
		return
	} else if httpauth.BearerToken(c) != "" { // a request without a token gets no error code
		parameters = []string{`error="invalid_token"`, `error_description="` + strings.Map(describable, failure.Message) + `"`}
	}
	if len(more) == 0 {
		more = []string{`realm="agenthub"`}
	}
	c.Response().Header().Set(echo.HeaderWWWAuthenticate, "Bearer "+strings.Join(append(more, parameters...), ", "))
}

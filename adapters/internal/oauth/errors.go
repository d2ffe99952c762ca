package oauth

import (
	"errors"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/grant"
	"github.com/agenthub-go/agenthub/domain/identity"
)

var errUnsupportedGrant = fault.New(fault.Invalid, "UNSUPPORTED_GRANT_TYPE", "The hub does not serve this grant_type")

// Serves reports whether the request is for a route whose errors follow RFC 6749.
func Serves(c echo.Context) bool {
	path := c.Path()
	return path == tokenPath || path == introspectionPath || path == revocationPath || path == registrationPath
}

// Error adds the fields of RFC 6749 section 5.2 to the usual body, and the challenge that suits the caller.
func Error(c echo.Context, failure *fault.Error) wire.Error {
	body := wire.NewError(failure)
	body.Error, body.Description = Describe(failure)
	if errors.Is(failure, errUnsupportedGrant) {
		body.Code = fault.ErrValidation.Code
	}
	if _, _, basic := c.Request().BasicAuth(); basic && failure.Kind == fault.Unauthenticated {
		c.Response().Header().Set(echo.HeaderWWWAuthenticate, `Basic realm="agenthub"`)
	} else if httpauth.BearerToken(c) != "" && c.Path() != tokenPath {
		if Challenge(c, failure); failure.Kind == fault.Unauthenticated {
			body.Error = "invalid_token" // RFC 6750 section 3.1
		}
	}
	return body
}

// Describe returns a failure's error and error_description.
func Describe(failure *fault.Error) (code, description string) {
	return oauthCode(failure), strings.Map(describable, failure.Message)
}

func oauthCode(failure *fault.Error) string {
	switch {
	case errors.Is(failure, ErrTemporary):
		return "temporarily_unavailable"
	case errors.Is(failure, grant.ErrInvalidRedirect), errors.Is(failure, grant.ErrInvalidClient):
		return strings.ToLower(failure.Code)
	case errors.Is(failure, errUnsupportedGrant):
		return "unsupported_grant_type"
	case errors.Is(failure, identity.ErrInvalidGrant):
		return "invalid_grant"
	case errors.Is(failure, identity.ErrUnsupportedToken):
		return "unsupported_token_type"
	case errors.Is(failure, identity.ErrInvalidScope):
		return "invalid_scope"
	case errors.Is(failure, identity.ErrInvalidTarget):
		return "invalid_target"
	case errors.Is(failure, identity.ErrInsufficientScope):
		return "insufficient_scope"
	}
	switch failure.Kind {
	case fault.Unauthenticated:
		return "invalid_client"
	case fault.Forbidden:
		return "unauthorized_client"
	case fault.RateLimited, fault.Unavailable:
		return "temporarily_unavailable"
	case fault.Internal:
		return "server_error"
	default:
		return "invalid_request"
	}
}

// describable keeps to the characters that error_description may hold.
func describable(r rune) rune {
	if r < ' ' || r > '~' || r == '"' || r == '\\' {
		return '\''
	}
	return r
}

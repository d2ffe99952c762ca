package rest

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/application/limit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// handler serves an authenticated caller. What the caller may do is for the use case to say.
type handler func(c echo.Context, caller identity.Principal) error

// bearer lets in a request with a valid Bearer token, or in development mode a local one without any.
func (s *Server) bearer(handle handler) echo.HandlerFunc {
	return func(c echo.Context) error {
		caller, err := s.authenticate(c)
		if s.settings.Dev && isLocalWithoutCredential(c.Request()) {
			caller, err = s.use.Authority.Developer(c.Request().Context(), origin(c))
		}
		if err := s.admit(c, caller, err); err != nil {
			return err
		}
		return handle(c, caller)
	}
}

// anyone lets in every request that is within its rate limit.
func (s *Server) anyone(handle echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		if err := s.admitAnyone(c); err != nil {
			return err
		}
		return handle(c)
	}
}

func (s *Server) admitAnyone(c echo.Context) error {
	caller, err := s.authenticate(c)
	if err != nil {
		caller = stranger(c)
	}
	return s.admit(c, caller, nil)
}

func (s *Server) authenticate(c echo.Context) (identity.Principal, error) {
	return s.use.Authority.Authenticate(c.Request().Context(), bearerToken(c), origin(c))
}

// admit counts a request against its caller, or against its address if
// authenticating it failed. It returns the rate limit's refusal, or else that failure.
func (s *Server) admit(c echo.Context, caller identity.Principal, failure error) error {
	if fault.Is(failure, fault.Unavailable) { // the credential may be good
		s.admitUncounted(c)
		return failure
	}
	if failure != nil {
		caller = stranger(c)
	}
	c.Set(actorKey, caller.ActorID())
	allowance, refusal := s.use.Limiter.Charge(caller)
	showAllowance(c, allowance)
	if refusal != nil {
		c.Response().Header().Set(echo.HeaderRetryAfter, strconv.Itoa(allowance.RetryAfter()))
	}
	return cmp.Or(refusal, failure)
}

func (s *Server) admitUncounted(c echo.Context) {
	c.Set(actorKey, "")
	showAllowance(c, s.use.Limiter.Peek(stranger(c)))
}

func showAllowance(c echo.Context, allowance limit.Allowance) {
	if allowance.Limit == 0 {
		return
	}
	header := c.Response().Header()
	header.Set("X-RateLimit-Limit", strconv.Itoa(allowance.Limit))
	header.Set("X-RateLimit-Remaining", strconv.Itoa(allowance.Remaining))
	// Rounded up, so that a client which waits until then is not early.
	header.Set("X-RateLimit-Reset", strconv.FormatInt(allowance.Reset.Add(time.Second-1).Unix(), 10))
}

func bearerToken(c echo.Context) string {
	words := strings.Fields(c.Request().Header.Get(echo.HeaderAuthorization))
	if len(words) < 2 || !strings.EqualFold(words[0], "bearer") {
		return ""
	}
	return strings.Join(words[1:], " ")
}

func origin(c echo.Context) identity.Origin {
	return identity.Origin{Address: c.RealIP(), UserAgent: c.Request().UserAgent()}
}

func stranger(c echo.Context) identity.Principal { return identity.Principal{Origin: origin(c)} }

// Package httpauth applies access.Gate to HTTP requests: it finds their token and origin, and sets the rate limit's headers.
package httpauth

import (
	"strconv"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/domain/identity"
)

const actorKey = "actor"

// Gate admits HTTP requests.
type Gate struct {
	gate      access.Gate
	authority *access.Authority
}

// New returns a gate.
func New(gate access.Gate, authority *access.Authority) Gate {
	return Gate{gate: gate, authority: authority}
}

// Bearer admits a request by its Authorization header.
func (g Gate) Bearer(c echo.Context) access.Admission {
	return record(c, g.gate.AdmitBearer(c.Request().Context(), BearerToken(c), Origin(c)))
}

// Login admits a request by any other proof.
func (g Gate) Login(c echo.Context, login func() (identity.Principal, error)) access.Admission {
	return record(c, g.gate.Admit(Origin(c), login))
}

// Skip admits a request without counting it.
func (g Gate) Skip(c echo.Context) access.Admission { return record(c, g.gate.Skip(Origin(c))) }

// Count applies the rate limit to a request that needs no credential. A valid one spares the address's limit.
func (g Gate) Count(c echo.Context) error {
	return g.Login(c, func() (identity.Principal, error) {
		if caller, err := g.authority.Authenticate(c.Request().Context(), BearerToken(c), Origin(c)); err == nil {
			return caller, nil
		}
		return identity.Principal{}, nil
	}).LimitErr
}

// Anyone lets in every request that is within its rate limit.
func (g Gate) Anyone(handle echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		if err := g.Count(c); err != nil {
			return err
		}
		return handle(c)
	}
}

// Unlimited lets in every request. It is for cheap answers that a neighbour's traffic must not take away.
func (g Gate) Unlimited(handle echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		g.Skip(c)
		return handle(c)
	}
}

// Actor returns the id of the request's caller, and whether the request has passed a Gate yet.
func Actor(c echo.Context) (id string, passed bool) {
	id, passed = c.Get(actorKey).(string)
	return id, passed
}

func record(c echo.Context, admission access.Admission) access.Admission {
	c.Set(actorKey, admission.Caller.ActorID())
	allowance, header := admission.Allowance, c.Response().Header()
	if allowance.Limit == 0 {
		return admission
	}
	header.Set("X-RateLimit-Limit", strconv.Itoa(allowance.Limit))
	header.Set("X-RateLimit-Remaining", strconv.Itoa(allowance.Remaining))
	// Rounded up, so that a client which waits until then is not early.
	header.Set("X-RateLimit-Reset", strconv.FormatInt(allowance.Reset.Add(time.Second-1).Unix(), 10))
	if admission.LimitErr != nil {
		header.Set(echo.HeaderRetryAfter, strconv.Itoa(allowance.RetryAfter()))
	}
	return admission
}

// BearerToken returns the token of the Authorization header, or "".
func BearerToken(c echo.Context) string {
	words := strings.Fields(c.Request().Header.Get(echo.HeaderAuthorization))
	if len(words) < 2 || !strings.EqualFold(words[0], "bearer") {
		return ""
	}
	return strings.Join(words[1:], " ")
}

// Origin returns where the request came from.
func Origin(c echo.Context) identity.Origin {
	return identity.Origin{Address: c.RealIP(), UserAgent: c.Request().UserAgent()}
}

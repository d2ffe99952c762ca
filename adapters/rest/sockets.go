package rest

import (
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

func (s *Server) socketRoutes() {
	s.echo.GET("/agents", s.openSocket)
	s.echo.Match([]string{http.MethodGet, http.MethodPost, http.MethodOptions}, "/socket.io", func(c echo.Context) error {
		if c.QueryParam("sid") == "" && c.Request().Method == http.MethodGet {
			return s.openSocket(c)
		}
		s.admitUncounted(c) // a session's requests count as its events
		s.use.Sockets.ServeHTTP(c.Response(), c.Request())
		return nil
	})
}

// openSocket checks the token that came with the request. A bad one is reported
// over the socket, where clients listen for it, unless its address is over the limit.
func (s *Server) openSocket(c echo.Context) error {
	caller, refusal := s.socketCaller(c)
	if c.QueryParam("token") == "" && bearerToken(c) == "" && c.Path() != "/agents" {
		s.admitUncounted(c) // the token may yet come in socket.io's auth
	} else if err := s.admit(c, caller, refusal); fault.Is(err, fault.RateLimited) {
		return err
	}
	// The socket keeps this for its life, and must not keep the request's buffers with it.
	caller.Origin = identity.Origin{Address: strings.Clone(c.RealIP()), UserAgent: strings.Clone(c.Request().UserAgent())}
	ctx := wire.WithArrival(c.Request().Context(), wire.Arrival{Caller: caller, Refusal: refusal})
	s.use.Sockets.ServeHTTP(c.Response(), c.Request().WithContext(ctx))
	return nil
}

func (s *Server) socketCaller(c echo.Context) (identity.Principal, error) {
	token := strings.TrimSpace(c.QueryParam("token"))
	if token == "" {
		return s.authenticate(c)
	}
	if _, isAPIToken := identity.APITokenPrefix(token); isAPIToken {
		return identity.Principal{}, identity.ErrUnauthenticated.Saying(
			"An API token must not be in a URL, which proxies log; send it in auth or the Authorization header, or use a session JWT")
	}
	return s.use.Authority.Authenticate(c.Request().Context(), token, origin(c))
}

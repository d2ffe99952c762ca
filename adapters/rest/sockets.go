package rest

import (
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/domain/identity"
)

func (s *Server) socketRoutes() {
	s.echo.GET("/agents", s.openSocket)
	s.echo.Match([]string{http.MethodGet, http.MethodPost, http.MethodOptions}, "/socket.io", func(c echo.Context) error {
		if c.QueryParam("sid") == "" && c.Request().Method == http.MethodGet {
			return s.openSocket(c)
		}
		s.gate.Skip(c) // a session's requests count as its events
		s.use.Sockets.ServeHTTP(c.Response(), c.Request())
		return nil
	})
}

// openSocket checks the token that came with the request. A bad one is reported
// over the socket, where clients listen for it, unless its address is over the limit.
func (s *Server) openSocket(c echo.Context) error {
	var admission access.Admission
	charged := c.QueryParam("token") != "" || httpauth.BearerToken(c) != "" || c.Path() == "/agents"
	if !charged {
		admission = s.gate.Skip(c) // the token may yet come in socket.io's auth
		_, admission.LoginErr = s.socketCaller(c)
	} else {
		admission = s.gate.Login(c, func() (identity.Principal, error) { return s.socketCaller(c) })
	}
	if admission.LimitErr != nil {
		return admission.LimitErr
	}
	// The socket keeps this for its life, and must not keep the request's buffers with it.
	admission.Caller.Origin = identity.Origin{Address: strings.Clone(c.RealIP()), UserAgent: strings.Clone(c.Request().UserAgent())}
	arrival := wire.NewArrival(admission)
	arrival.Charged = charged
	ctx := wire.WithArrival(c.Request().Context(), arrival)
	s.use.Sockets.ServeHTTP(c.Response(), c.Request().WithContext(ctx))
	return nil
}

func (s *Server) socketCaller(c echo.Context) (identity.Principal, error) {
	token := strings.TrimSpace(c.QueryParam("token"))
	if token == "" {
		token = httpauth.BearerToken(c)
	} else if _, isAPIToken := identity.APITokenPrefix(token); isAPIToken {
		return identity.Principal{}, identity.ErrUnauthenticated.Saying(
			"An API token must not be in a URL, which proxies log; send it in auth or the Authorization header, or use a session JWT")
	}
	return s.use.Authority.Authenticate(c.Request().Context(), token, httpauth.Origin(c))
}

func isSocketPath(path string) bool {
	return strings.TrimSuffix(path, "/") == "/agents" || strings.HasPrefix(path, "/socket.io")
}

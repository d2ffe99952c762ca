package engine

import (
	"encoding/json"
	"net/http"
	"net/url"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/wsconn"
)

// httpError is an HTTP error in the shape, and with the codes, that engine.io clients know.
type httpError struct {
	status  int
	Code    int    `json:"code"`
	Message string `json:"message"`
}

const codeBadRequest = 3

var (
	unknownTransport   = httpError{http.StatusBadRequest, 0, "Transport unknown"}
	unknownSession     = httpError{http.StatusBadRequest, 1, "Session ID unknown"}
	badHandshakeMethod = httpError{http.StatusBadRequest, 2, "Bad handshake method"}
	badMethod          = httpError{http.StatusBadRequest, codeBadRequest, "Long-polling takes GET and POST"}
	badPayload         = httpError{http.StatusBadRequest, codeBadRequest, "The body is not an engine.io payload"}
	notPolling         = httpError{http.StatusBadRequest, codeBadRequest, "The session is on WebSocket"}
	overlap            = httpError{http.StatusBadRequest, codeBadRequest, "The session has another such request open"}
	tooLarge           = httpError{http.StatusRequestEntityTooLarge, codeBadRequest, "The body is larger than maxPayload"}
	shuttingDown       = httpError{http.StatusServiceUnavailable, codeBadRequest, wsconn.ErrStopping.Error()}
	forbiddenOrigin    = httpError{http.StatusForbidden, 4, "Origin not allowed"}
	unsupportedVersion = httpError{http.StatusBadRequest, 5, "Unsupported protocol version"}
)

func (e httpError) write(w http.ResponseWriter) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(e.status)
	_ = json.NewEncoder(w).Encode(e)
}

// applyCORS sets the CORS headers, and returns false if it has answered the request itself.
func (s *Server) applyCORS(w http.ResponseWriter, r *http.Request) bool {
	header := w.Header()
	switch origin := r.Header.Get("Origin"); {
	case s.options.AnyOrigin:
		header.Set("Access-Control-Allow-Origin", "*")
	case origin == "":
	case s.allowsOrigin(r, origin):
		header.Set("Access-Control-Allow-Origin", origin)
		// Load balancers keep long-polling on one node with a cookie.
		header.Set("Access-Control-Allow-Credentials", "true")
		header.Add("Vary", "Origin")
	default:
		forbiddenOrigin.write(w)
		return false
	}
	if r.Method != http.MethodOptions {
		return true
	}
	header.Set("Access-Control-Allow-Methods", "GET, POST")
	if asked := r.Header.Get("Access-Control-Request-Headers"); asked != "" {
		header.Set("Access-Control-Allow-Headers", asked)
	}
	w.WriteHeader(http.StatusNoContent)
	return false
}

func (s *Server) allowsOrigin(r *http.Request, origin string) bool {
	if s.options.AllowOrigin != nil {
		return s.options.AllowOrigin(r)
	}
	parsed, err := url.Parse(origin)
	return err == nil && strings.EqualFold(parsed.Host, r.Host)
}

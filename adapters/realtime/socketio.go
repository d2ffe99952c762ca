package realtime

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/socketio"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

type resumeKey struct{}

func (s *Server) serveSocketIO(w http.ResponseWriter, r *http.Request) {
	if resume := r.URL.Query().Get("resume"); resume != "" {
		r = r.WithContext(context.WithValue(r.Context(), resumeKey{}, strings.Clone(resume)))
	}
	s.socketIO.ServeHTTP(w, r)
}

// joinSocketIO prefers what auth holds to what the request held, since only auth can change when a client reconnects.
func (s *Server) joinSocketIO(socket *socketio.Socket, handshake socketio.Handshake) socketio.Handler {
	var auth struct {
		Token  string `json:"token"`
		Resume string `json:"resume"`
	}
	arrival := wire.ArrivalFrom(handshake.Context)
	if err := input.JSON(handshake.Auth, &auth); err != nil {
		arrival.Refusal = identity.ErrUnauthenticated.Saying("auth cannot be read. %s", fault.From(err).Message)
	} else if words := strings.Fields(auth.Token); len(words) > 0 {
		token := words[len(words)-1] // with or without "Bearer"
		arrival = wire.NewArrival(s.gate.AdmitBearer(handshake.Context, token, arrival.Caller.Origin))
	}
	fromQuery, _ := handshake.Context.Value(resumeKey{}).(string)
	return socketIOHandler{s.open(socketIOTransport{socket}, socketIOFormat, arrival, cmp.Or(auth.Resume, fromQuery))}
}

type socketIOTransport struct{ *socketio.Socket }

// closeFor chooses between a disconnect, after which stock clients stay away, and a closed transport, after which they return.
func (t socketIOTransport) closeFor(why fault.Kind) {
	if why == fault.Unauthenticated || why == fault.RateLimited {
		t.Disconnect()
	} else {
		t.CloseTransport()
	}
}

type socketIOHandler struct{ *client }

func (h socketIOHandler) Event(e socketio.Event) {
	var data json.RawMessage
	if len(e.Args) > 0 {
		data = e.Args[0]
	}
	h.handle(e.Name, data, func(reply json.RawMessage) { e.Ack(reply) })
}

func (h socketIOHandler) Disconnected() { h.close() }

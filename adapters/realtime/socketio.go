package realtime

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"strings"
	"sync/atomic"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/socketio"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

type openingKey struct{}

// opening is what a socket.io connection keeps of the request that opened it.
type opening struct {
	options
	// charged is set while that request's charge against the rate limit has not been used to join the namespace.
	charged atomic.Bool
}

func (s *Server) serveSocketIO(w http.ResponseWriter, r *http.Request) {
	if query := r.URL.Query(); query.Get("sid") == "" {
		o := &opening{options: optionsIn(query)}
		o.charged.Store(wire.ArrivalFrom(r.Context()).Charged)
		r = r.WithContext(context.WithValue(r.Context(), openingKey{}, o))
	}
	s.socketIO.ServeHTTP(w, r)
}

// joinSocketIO prefers what auth holds to what the request held, since only auth can change when a client reconnects.
// Every join counts against the rate limit, wherever its token was.
func (s *Server) joinSocketIO(socket *socketio.Socket, handshake socketio.Handshake) socketio.Handler {
	var auth struct {
		Token  string `json:"token"`
		Resume string `json:"resume"`
		// Presence is raw, so that a value of another type does not cost the client its connection.
		Presence json.RawMessage `json:"presence"`
	}
	arrival, opened := wire.ArrivalFrom(handshake.Context), handshake.Context.Value(openingKey{}).(*opening)
	if err := input.JSON(handshake.Auth, &auth); err != nil {
		auth.Token, arrival.Refusal = "", identity.ErrUnauthenticated.Saying("auth cannot be read. %s", fault.From(err).Message)
	}
	if words := strings.Fields(auth.Token); len(words) > 0 {
		token := words[len(words)-1] // with or without "Bearer"
		arrival = wire.NewArrival(s.gate.AdmitBearer(handshake.Context, token, arrival.Caller.Origin))
	} else if !opened.charged.Swap(false) {
		arrival = wire.NewArrival(s.gate.Admit(arrival.Caller.Origin, func() (identity.Principal, error) { return arrival.Caller, arrival.Refusal }))
	}
	asked := options{Resume: cmp.Or(auth.Resume, opened.Resume), Presence: cmp.Or(strings.Trim(string(auth.Presence), `"`), opened.Presence)}
	return socketIOHandler{s.open(socketIOTransport{socket}, socketIOFormat, arrival, asked)}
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
	h.handle(request{e.Name, data, func(reply json.RawMessage) { e.Ack(reply) }})
}

func (h socketIOHandler) Disconnected() { h.close() }

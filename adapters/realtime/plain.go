package realtime

import (
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"unicode/utf8"

	"github.com/olahol/melody"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/internal/wsconn"
	"github.com/agenthub-go/agenthub/domain/fault"
)

const closeAuthFailed = 4401

func (s *Server) servePlain(w http.ResponseWriter, r *http.Request) {
	s.plain.Accept(w, r, func(conn *wsconn.Conn) wsconn.Handler {
		return plainHandler{s.open(plainTransport{conn}, plainFormat, wire.ArrivalFrom(r.Context()), optionsIn(r.URL.Query()))}
	})
}

type plainTransport struct{ *wsconn.Conn }

func (t plainTransport) closeFor(why fault.Kind) {
	switch why {
	case fault.Unauthenticated:
		t.Close(closeAuthFailed, codeAuthFailed)
	case fault.RateLimited:
		t.Close(melody.ClosePolicyViolation, fault.ErrRateLimited.Code)
	default:
		t.Close(melody.CloseTryAgainLater, fault.ErrUnavailable.Code)
	}
}

type plainHandler struct{ *client }

// Message reads only the frame, so that a fault in its data is reported as it is on socket.io.
func (h plainHandler) Message(message []byte, _ bool) {
	var frame struct {
		Event string          `json:"event"`
		Data  json.RawMessage `json:"data"`
		ID    json.RawMessage `json:"id"`
	}
	err := json.Unmarshal(message, &frame)
	ack := func(reply json.RawMessage) {
		if frame.ID != nil && string(frame.ID) != "null" && utf8.Valid(frame.ID) {
			h.Send(slices.Concat([]byte(`{"ack":`), frame.ID, []byte(`,"data":`), reply, []byte("}")))
		}
	}
	if err != nil {
		h.attempt(request{"unknown", frame.Data, ack}, h.afterSends(refuseFrame))
		return
	}
	h.handle(request{frame.Event, frame.Data, ack})
}

func (h plainHandler) Closed() { h.close() }

func refuseFrame(context.Context, *client, json.RawMessage) (json.RawMessage, error) {
	return nil, fault.Field("frame", `must be a JSON object such as {"event": "room:list", "data": {}, "id": 1}`)
}

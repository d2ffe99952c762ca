package hubtest

import (
	"encoding/json"
	"errors"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/gorilla/websocket"
	"github.com/stretchr/testify/require"
)

// Socket is an open connection. It keeps every event until the test takes it.
type Socket struct {
	Hello Hello

	wire    Wire
	conn    *websocket.Conn
	writing sync.Mutex
	reading sync.Mutex // held by Stall
	arrived chan struct{}
	ended   chan struct{}
	ending  Ending

	mu     sync.Mutex
	events []Event
	calls  map[int]call
	lastID int
}

// Ending is how the hub ended a socket.
type Ending struct {
	// CloseCode is that of the WebSocket close frame.
	CloseCode int
	// Disconnected marks a socket.io DISCONNECT, after which clients do not reconnect.
	Disconnected bool
}

type call struct {
	event string
	ack   chan json.RawMessage
}

// Write sends one frame as it is.
func (s *Socket) Write(text string) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	return s.conn.WriteMessage(websocket.TextMessage, []byte(text))
}

// Emit sends JSON(template, values...) without asking for an acknowledgement.
func (s *Socket) Emit(event, template string, values ...any) error {
	return s.Write(s.wire.encode(event, JSON(template, values...), 0))
}

// Try sends an event and returns its acknowledgement. It is safe outside the test's goroutine.
func (s *Socket) Try(event, template string, values ...any) (json.RawMessage, error) {
	acks, err := s.Pipeline(Event{Name: event, Data: json.RawMessage(JSON(template, values...))})
	if err != nil {
		return nil, err
	}
	return acks[0], nil
}

// Pipeline sends events without waiting between them, and returns their acknowledgements in the order that they came.
func (s *Socket) Pipeline(events ...Event) (acks []json.RawMessage, err error) {
	arriving := make(chan json.RawMessage, len(events))
	for _, event := range events {
		s.mu.Lock()
		s.lastID++
		id := s.lastID
		s.calls[id] = call{event: event.Name, ack: arriving}
		s.mu.Unlock()
		if err := s.Write(s.wire.encode(event.Name, string(event.Data), id)); err != nil {
			return nil, err
		}
	}
	for _, event := range events {
		select {
		case ack := <-arriving:
			acks = append(acks, ack)
			continue
		case <-s.ended:
		case <-time.After(Patience):
		}
		if len(arriving) == 0 {
			return nil, errors.New(event.Name + " was not acknowledged")
		}
		acks = append(acks, <-arriving)
	}
	return acks, nil
}

// Call requires an event to succeed, and returns its acknowledgement.
func (s *Socket) Call(t testing.TB, event, template string, values ...any) json.RawMessage {
	t.Helper()
	ack, err := s.Try(event, template, values...)
	require.NoError(t, err)
	require.Empty(t, Decode[Failure](t, ack).Code, "%s failed: %s", event, ack)
	return ack
}

// Fails requires an event to fail with a code, in its acknowledgement and in the `error` event, which it returns.
func (s *Socket) Fails(t testing.TB, code, event, template string, values ...any) Failure {
	t.Helper()
	ack, err := s.Try(event, template, values...)
	require.NoError(t, err)
	require.Equal(t, code, Decode[Failure](t, ack).Code, "%s was acknowledged with %s", event, ack)
	failure := Take[Failure](t, s, "error")
	require.Equal(t, code, failure.Code)
	return failure
}

// Next takes the oldest event: of any name, or else of one of those given. It waits for one if need be.
func (s *Socket) Next(t testing.TB, names ...string) Event {
	t.Helper()
	deadline := time.After(Patience)
	for ended := false; ; {
		if event, found := s.take(names); found {
			return event
		}
		require.False(t, ended, "the socket closed before an event %v came; its errors: %s", names, s.Pending("error"))
		select {
		case <-s.arrived:
		case <-s.ended:
			ended = true
		case <-deadline:
			t.Fatalf("no event %v came; the socket's errors: %s", names, s.Pending("error"))
		}
	}
}

func (s *Socket) take(names []string) (Event, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	i := slices.IndexFunc(s.events, func(e Event) bool { return len(names) == 0 || slices.Contains(names, e.Name) })
	if i < 0 {
		return Event{}, false
	}
	event := s.events[i]
	s.events = slices.Delete(s.events, i, i+1)
	return event, true
}

// Take decodes the next event of a name.
func Take[T any](t testing.TB, s *Socket, name string) T {
	t.Helper()
	return Decode[T](t, s.Next(t, name).Data)
}

// Message takes the next message:new.
func (s *Socket) Message(t testing.TB) Message {
	t.Helper()
	return Take[Message](t, s, "message:new")
}

// Pending returns the events that have come and were not taken: all, or those of the given names.
func (s *Socket) Pending(names ...string) []Event {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(s.events), func(e Event) bool { return len(names) > 0 && !slices.Contains(names, e.Name) })
}

// Stall stops reading until resume is called or the test ends.
func (s *Socket) Stall(t testing.TB) (resume func()) {
	s.reading.Lock()
	resume = sync.OnceFunc(s.reading.Unlock)
	t.Cleanup(resume)
	return resume
}

// Ended waits until the hub ends the socket.
func (s *Socket) Ended(t testing.TB) Ending {
	t.Helper()
	select {
	case <-s.ended:
	case <-time.After(Patience):
		t.Fatal("the socket is still open")
	}
	return s.ending
}

// Refused requires the socket to end as that of a bad credential does.
func (s *Socket) Refused(t testing.TB) {
	t.Helper()
	require.Equal(t, "AUTH_FAILED", Take[Failure](t, s, "error").Code)
	if s.wire == Plain {
		require.Equal(t, 4401, s.Ended(t).CloseCode)
	} else {
		require.True(t, s.Ended(t).Disconnected, "no DISCONNECT came")
	}
}

// Close drops the connection.
func (s *Socket) Close() {
	_ = s.conn.Close() // it may be closed already
	<-s.ended
}

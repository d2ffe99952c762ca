package socketio_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/internal/wsconn"
	"github.com/agenthub-go/agenthub/adapters/socketio"
)

const placeholders = `{"_placeholder":true,"num":0},{"_placeholder":true,"num":1}`

func expect(t *testing.T, c client, packets ...string) {
	t.Helper()
	for _, want := range packets {
		require.Equal(t, want, c.next())
	}
}

func TestNamespacesAreJoinedAndLeftSeparately(t *testing.T) {
	onEachTransport(t, socketio.Options{}, func(t *testing.T, h *harness, c client) {
		main := h.join(c)
		assert.JSONEq(t, "{}", string(main.handshake.Auth))
		assert.Contains(t, main.handshake.Context.Value(requestKey{}), "EIO=4")
		require.NoError(t, main.handshake.Context.Err())

		c.send("40/missing", `40/other,{"token":"t"}`)
		expect(t, c, `44/missing,{"message":"Invalid namespace"}`)
		assert.Regexp(t, `^40/other,\{"sid":"\w+"\}$`, c.next())
		other := receive(t, h.members)
		assert.JSONEq(t, `{"token":"t"}`, string(other.handshake.Auth))

		c.send(`42/other,["echo",1]`, "41/other", `42/other,["echo",2]`, `42["echo",3]`)
		expect(t, c, `42/other,["echo",1]`, `42["echo",3]`)
		receive(t, other.disconnected)

		c.send("41")
		receive(t, main.disconnected)
		h.join(c)
	})
}

func TestEventsAcksAndAttachments(t *testing.T) {
	onEachTransport(t, socketio.Options{}, func(t *testing.T, h *harness, c client) {
		m := h.join(c)
		c.send(`420["ack",1,{"a":[true]}]`, `452-7["echo",`+placeholders+`]`, "bAQID", "bBAU=")
		expect(t, c, `430[1,{"a":[true]}]`,
			`452-["echo",`+placeholders+`]`, "bAQID", "bBAU=", `462-7[`+placeholders+`]`, "bAQID", "bBAU=")

		m.EmitWithAck("ask", nil, []json.RawMessage{raw("1")}, func(args []json.RawMessage, attachments [][]byte) {
			m.EmitBinary("answered", attachments, args...)
		})
		expect(t, c, `420["ask",1]`)
		c.send(`462-0[`+placeholders+`]`, "bAQID", "b", `430["again"]`, `42["echo"]`)
		expect(t, c, `452-["answered",`+placeholders+`]`, "bAQID", "b", `42["echo"]`)
	})
}

func TestWhatClosesTheTransport(t *testing.T) {
	large := "b" + strings.Repeat("A", 80)
	for name, packets := range map[string][]string{
		"close packet":          {"1"},
		"unknown engine packet": {"x"},
		"unknown packet":        {"4x"},
		"object as event":       {"42{}"},
		"letters as ack id":     {`42x["echo"]`},
		"second connect":        {"40"},
		"stray binary":          {"bAQID"},
		"missing attachment":    {`451-["echo"]`, `42["echo"]`},
		"oversized attachments": {`452-["echo"]`, large, large},
		"oversized message":     {`42["echo","` + large + large + `"]`},
		"panic":                 {`42["panic"]`},
	} {
		t.Run(name, func(t *testing.T) {
			onEachTransport(t, socketio.Options{MaxPayload: 100}, func(t *testing.T, h *harness, c client) {
				m := h.join(c)
				for _, packet := range packets {
					c.send(packet)
				}
				expect(t, c, closed)
				receive(t, m.disconnected)
			})
		})
	}
}

func TestTheFirstPacketMustBeConnect(t *testing.T) {
	onEachTransport(t, socketio.Options{ConnectTimeout: time.Hour}, func(t *testing.T, _ *harness, c client) {
		c.send(`42["echo"]`)
		expect(t, c, closed)
	})
}

func TestAClientInNoNamespaceIsClosed(t *testing.T) {
	h := start(t, socketio.Options{ConnectTimeout: time.Second})
	stays, leaves := h.openWebSocket(), h.openWebSocket()
	m := h.join(stays)
	h.join(leaves)
	leaves.send("41")
	for _, c := range []client{leaves, h.openPolling(), h.openWebSocket()} {
		expect(t, c, closed)
	}
	m.Emit("alive")
	expect(t, stays, `42["alive"]`)
}

func TestEndingASocketDeliversWhatWasQueued(t *testing.T) {
	for name, ending := range map[string]struct {
		end  func(*harness, *member)
		last []string
	}{
		"disconnect":      {func(_ *harness, m *member) { m.Disconnect(); m.Emit("too late") }, []string{"41", closed}},
		"close transport": {func(_ *harness, m *member) { m.CloseTransport(); m.Emit("too late") }, []string{closed}},
		"shutdown":        {func(h *harness, _ *member) { go func() { _ = h.Shutdown(h.t.Context()) }() }, []string{closed}},
	} {
		t.Run(name, func(t *testing.T) {
			onEachTransport(t, socketio.Options{}, func(t *testing.T, h *harness, c client) {
				m := h.join(c)
				var want []string
				for n := range 50 {
					m.Send(socketio.EncodeEvent("/", "n", raw(strconv.Itoa(n))))
					want = append(want, fmt.Sprintf(`42["n",%d]`, n))
				}
				ending.end(h, m)
				expect(t, c, append(want, ending.last...)...)
				receive(t, m.disconnected)
				require.Error(t, m.Drained(t.Context()))
			})
		})
	}
}

func TestShutdownWaitsForDisconnectedAndRefusesNewClients(t *testing.T) {
	h := start(t, socketio.Options{})
	m := h.join(h.openPolling())
	require.NoError(t, h.Shutdown(t.Context()))
	assert.EqualValues(t, 1, m.disconnections.Load())
	assert.Equal(t, http.StatusServiceUnavailable, h.request(http.MethodGet, "EIO=4&transport=polling", "", nil).status)
}

func TestAStalledClientLosesItsTransport(t *testing.T) {
	large := raw(strconv.Quote(strings.Repeat("x", 64<<10)))
	for name, c := range map[string]struct {
		budget int64
		events int
	}{"own limit": {wsconn.DefaultBudget, 100}, "budget": {1 << 20, 50}} {
		t.Run(name, func(t *testing.T) {
			onEachTransport(t, socketio.Options{Budget: wsconn.NewBudget(c.budget)}, func(t *testing.T, h *harness, stalled client) {
				m := h.join(stalled)
				for range c.events {
					m.Emit("large", large)
				}
				receive(t, m.disconnected)
			})
		})
	}
}

func TestDrainedPacesMoreThanTheQueueHolds(t *testing.T) {
	padding := raw(strconv.Quote(strings.Repeat("x", 64<<10)))
	onEachTransport(t, socketio.Options{}, func(t *testing.T, h *harness, c client) {
		m := h.join(c)
		failed := make(chan error, 1)
		go func() {
			var err error
			for n := 0; n < 100 && err == nil; n++ {
				m.Emit(strconv.Itoa(n), padding)
				err = m.Drained(t.Context())
			}
			failed <- err
		}()
		for n := range 100 {
			expect(t, c, fmt.Sprintf(`42["%d",%s]`, n, padding))
		}
		require.NoError(t, receive(t, failed))
	})
}

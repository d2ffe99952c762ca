package socketio_test

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/gorilla/websocket"
	"github.com/stretchr/testify/require"
)

// closed is what a client receives once its transport has ended.
const closed = "(closed)"

// client speaks raw engine.io packets. A binary one is written as "b" and base64 on both transports.
type client interface {
	send(packets ...string)
	next() string
}

type opening struct {
	SID          string   `json:"sid"`
	Upgrades     []string `json:"upgrades"`
	PingInterval int      `json:"pingInterval"`
	PingTimeout  int      `json:"pingTimeout"`
	MaxPayload   int      `json:"maxPayload"`
}

func (h *harness) parseOpening(packet string) (o opening) {
	require.True(h.t, strings.HasPrefix(packet, "0"), packet)
	decoder := json.NewDecoder(strings.NewReader(packet[1:]))
	decoder.DisallowUnknownFields()
	require.NoError(h.t, decoder.Decode(&o))
	return o
}

type reply struct {
	status int
	body   string
	header http.Header
}

// request may run on any goroutine, so it reports a failure as status 0.
func (h *harness) request(method, query, body string, header http.Header) reply {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	request, _ := http.NewRequestWithContext(ctx, method, h.web.URL+"/socket.io/?"+query, strings.NewReader(body))
	request.Header = header
	response, err := h.web.Client().Do(request)
	if err != nil {
		return reply{body: err.Error()}
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return reply{body: err.Error()}
	}
	return reply{response.StatusCode, string(text), response.Header}
}

type pollingClient struct {
	*harness
	opening
	received []string
}

func (h *harness) openPolling() *pollingClient {
	return &pollingClient{harness: h, opening: h.parseOpening(h.request(http.MethodGet, "EIO=4&transport=polling", "", nil).body)}
}

func (c *pollingClient) query() string { return "EIO=4&transport=polling&sid=" + c.SID }

func (c *pollingClient) poll() reply { return c.request(http.MethodGet, c.query(), "", nil) }

func (c *pollingClient) post(body string) reply {
	return c.request(http.MethodPost, c.query(), body, nil)
}

func (c *pollingClient) send(packets ...string) { c.post(strings.Join(packets, "\x1e")) }

func (c *pollingClient) next() string {
	for len(c.received) == 0 {
		answer := c.poll()
		if answer.status != http.StatusOK {
			require.Equal(c.t, http.StatusBadRequest, answer.status, answer.body)
			return closed
		}
		if answer.body != "6" {
			c.received = strings.Split(answer.body, "\x1e")
			require.LessOrEqual(c.t, len(c.received), 16, "Python clients abort past 16 packets")
		}
	}
	packet := c.received[0]
	c.received = c.received[1:]
	return packet
}

func (c *pollingClient) probe() *webSocketClient {
	ws := c.dial("&sid=" + c.SID)
	ws.send("2probe")
	require.Equal(c.t, "3probe", ws.next())
	return ws
}

func (c *pollingClient) upgrade() *webSocketClient {
	ws := c.probe()
	ws.send("5")
	return ws
}

type webSocketClient struct {
	*harness
	opening
	conn *websocket.Conn
}

func (h *harness) dial(query string) *webSocketClient {
	url := "ws" + strings.TrimPrefix(h.web.URL, "http") + "/socket.io/?EIO=4&transport=websocket" + query
	conn, response, err := websocket.DefaultDialer.Dial(url, nil)
	require.NoError(h.t, err)
	require.NoError(h.t, response.Body.Close())
	require.NoError(h.t, conn.SetReadDeadline(time.Now().Add(patience)))
	h.t.Cleanup(func() { _ = conn.Close() })
	return &webSocketClient{harness: h, conn: conn}
}

func (h *harness) openWebSocket() *webSocketClient {
	c := h.dial("")
	c.opening = h.parseOpening(c.next())
	return c
}

// send ignores failures, which next reports as closed.
func (c *webSocketClient) send(packets ...string) {
	for _, packet := range packets {
		kind, data := websocket.TextMessage, []byte(packet)
		if encoded, binary := strings.CutPrefix(packet, "b"); binary {
			kind = websocket.BinaryMessage
			data, _ = base64.StdEncoding.DecodeString(encoded)
		}
		_ = c.conn.WriteMessage(kind, data)
	}
}

func (c *webSocketClient) next() string {
	kind, data, err := c.conn.ReadMessage()
	switch {
	case err != nil:
		require.False(c.t, os.IsTimeout(err), "nothing arrived")
		_ = c.conn.Close()
		return closed
	case kind == websocket.BinaryMessage:
		return "b" + base64.StdEncoding.EncodeToString(data)
	}
	return string(data)
}

package client

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/gorilla/websocket"
)

const (
	pingInterval = 10 * time.Second
	// readTimeout is how long a socket may go without a frame or a pong
	// before it counts as dead.
	readTimeout = 3 * pingInterval
)

// socket is one connection to the hub's plain WebSocket. It closes with the
// context that it was dialled under.
type socket struct {
	conn *websocket.Conn
	url  string
}

type frame struct {
	Event string          `json:"event"`
	Data  json.RawMessage `json:"data"`
}

func (c *Client) dial(ctx context.Context, token, resume string) (*socket, error) {
	dialer := websocket.Dialer{Proxy: http.ProxyFromEnvironment, HandshakeTimeout: attemptTimeout}
	if transport, ok := cmp.Or(c.http.Transport, http.DefaultTransport).(*http.Transport); ok {
		dialer.Proxy, dialer.NetDialContext = transport.Proxy, transport.DialContext
		if dialer.TLSClientConfig = transport.Clone().TLSClientConfig; dialer.TLSClientConfig != nil {
			// The transport may offer HTTP/2, which cannot be upgraded.
			dialer.TLSClientConfig.NextProtos = nil
		}
	}
	s := &socket{url: "ws" + strings.TrimPrefix(c.baseURL, "http") + "/agents"}
	target := s.url + "?presence=off"
	if resume != "" {
		target += "&resume=" + resume
	}
	conn, response, err := dialer.DialContext(ctx, target, headers(token))
	if response != nil {
		defer response.Body.Close()
	}
	if err != nil && response != nil {
		return nil, readError(response)
	}
	if err != nil {
		return nil, s.connectionError(err)
	}
	s.conn = conn
	conn.SetPongHandler(func(string) error { return s.extendReadDeadline() })
	go s.keepAlive(ctx)
	return s, nil
}

func (s *socket) keepAlive(ctx context.Context) {
	defer s.conn.Close()
	for sleep(ctx, pingInterval) {
		// A failed ping shows up as a failed read.
		_ = s.conn.WriteControl(websocket.PingMessage, nil, time.Now().Add(time.Second))
	}
}

func (s *socket) extendReadDeadline() error {
	return s.conn.SetReadDeadline(time.Now().Add(readTimeout))
}

func (s *socket) next() (frame, error) {
	var next frame
	err := s.extendReadDeadline()
	if err == nil {
		err = s.conn.ReadJSON(&next)
	}
	if err != nil {
		return next, s.connectionError(err)
	}
	return next, nil
}

func (s *socket) connectionError(err error) error {
	return &url.Error{Op: "Listen", URL: s.url, Err: err}
}

// socketStatuses gives a socket's errors the status that they have over HTTP.
var socketStatuses = map[string]int{
	"VALIDATION_ERROR":      http.StatusBadRequest,
	"AUTH_FAILED":           http.StatusUnauthorized,
	"FORBIDDEN":             http.StatusForbidden,
	CodeAgentKilled:         http.StatusForbidden,
	"ROOM_NOT_FOUND":        http.StatusNotFound,
	"RATE_LIMIT_EXCEEDED":   http.StatusTooManyRequests,
	"INTERNAL_SERVER_ERROR": http.StatusInternalServerError,
	"SERVICE_UNAVAILABLE":   http.StatusServiceUnavailable,
}

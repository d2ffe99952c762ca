package main

import (
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"
	"github.com/stretchr/testify/require"
)

func TestEchoServer(t *testing.T) {
	web := httptest.NewServer(newEchoServer())
	defer web.Close()
	conn, response, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(web.URL, "http")+"?EIO=4&transport=websocket", nil)
	require.NoError(t, err)
	require.NoError(t, response.Body.Close())
	defer conn.Close()
	require.NoError(t, conn.SetReadDeadline(time.Now().Add(20*time.Second)))

	for _, packet := range []string{"40", `40/custom,{"a":1}`, `42["message",1]`, `427["message-with-ack",2]`} {
		require.NoError(t, conn.WriteMessage(websocket.TextMessage, []byte(packet)))
	}
	for _, want := range []string{
		`"pingInterval":300,"pingTimeout":200,"maxPayload":1000000}`,
		`40{"sid"`, `42["auth",{}]`, `40/custom,{"sid"`, `42/custom,["auth",{"a":1}]`, `42["message-back",1]`, `437[2]`,
	} {
		got := []byte("2")
		for string(got) == "2" {
			_, got, err = conn.ReadMessage()
			require.NoError(t, err)
		}
		require.Contains(t, string(got), want)
	}
}

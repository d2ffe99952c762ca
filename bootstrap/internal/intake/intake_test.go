package intake

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var large = strings.Repeat("x", 2*freeBytes)

func serve(t *testing.T, then func()) (*httptest.Server, *limiter) {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		size, _ := io.Copy(io.Discard, r.Body)
		then()
		fmt.Fprint(w, size)
	}))
	server.Listener = Guard(server.Config, server.Listener)
	server.Start()
	t.Cleanup(server.Close)
	return server, server.Listener.(*limiter)
}

func send(t *testing.T, server *httptest.Server, request string) {
	conn, err := net.Dial("tcp", server.Listener.Addr().String())
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	_, err = io.WriteString(conn, request)
	require.NoError(t, err)
}

func TestStalledRequestsGiveWayToOneThatMoves(t *testing.T) {
	for name, stalled := range map[string]string{
		"header": "GET / HTTP/1.1\r\nHost: hub\r\nCookie: " + large,
		"body":   "POST / HTTP/1.1\r\nHost: hub\r\nContent-Length: 1000000\r\n\r\n" + large,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server, g := serve(t, func() {})
			for range slots {
				send(t, server, stalled)
			}
			require.Eventually(t, func() bool { return len(g.slots) == slots }, time.Minute, time.Millisecond)

			response, err := server.Client().Post(server.URL, "text/plain", strings.NewReader(large))
			require.NoError(t, err)
			defer response.Body.Close()
			answer, err := io.ReadAll(response.Body)
			require.NoError(t, err)
			assert.Equal(t, fmt.Sprint(len(large)), string(answer))
		})
	}
}

func TestARequestThatHasArrivedHoldsNoSlot(t *testing.T) {
	arrived := make(chan struct{})
	server, g := serve(t, func() {
		arrived <- struct{}{}
		<-t.Context().Done()
	})
	send(t, server, "GET / HTTP/1.1\r\nHost: hub\r\nCookie: "+large+"\r\n\r\n")
	send(t, server, fmt.Sprintf("POST / HTTP/1.1\r\nHost: hub\r\nContent-Length: %d\r\n\r\n%s", len(large), large))
	<-arrived
	<-arrived
	assert.Empty(t, g.slots)
}

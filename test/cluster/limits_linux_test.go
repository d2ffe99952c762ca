package cluster_test

import (
	"flag"
	"fmt"
	"net"
	"net/http"
	"os"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gorilla/websocket"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

var (
	siegeRooms   = flag.Int("siege.rooms", 1, "how many rooms the stalled readers are spread over; each is sent 6 MiB")
	siegeSenders = flag.Int("siege.senders", 60, "how many connections of each kind stop halfway through a request")
)

// limit sets the soft limit of a running hub.
func limit(t *testing.T, hub *hubtest.Hub, resource int, bytes uint64) {
	t.Helper()
	var current unix.Rlimit
	require.NoError(t, unix.Prlimit(hub.Process().PID(), resource, nil, &current))
	current.Cur = min(bytes, current.Max)
	require.NoError(t, unix.Prlimit(hub.Process().PID(), resource, &current, nil))
}

func TestSQLiteOutOfSpaceIs503(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite)
	survivesAFullDisk(t, hub, func() { limit(t, hub, unix.RLIMIT_FSIZE, 1) }, func() { limit(t, hub, unix.RLIMIT_FSIZE, unix.RLIM_INFINITY) })
}

func TestOthersAreServedDuringASiege(t *testing.T) {
	t.Parallel()
	hub := hubtest.New(t, hubtest.SQLite, "AGENTHUB_LOG_LEVEL=warn")
	hub.AsReleased(t)
	hub.Start(t)
	limit(t, hub, unix.RLIMIT_DATA, 512<<20)
	ada, sender := hub.NewAgent(t), hub.NewAgent(t)
	room, apiToken := hub.NewRoom(t, ada), hub.NewAPIToken(t, ada.Agent).Token
	socket := ada.Connect(t, hubtest.SocketIO)
	stalledRooms := stallReaders(t, hub, sender)

	var siege sync.WaitGroup
	var over atomic.Bool
	defer siege.Wait()
	defer over.Store(true)
	for range 8 {
		siege.Go(func() {
			for wrong := hub.As(apiToken[:len(apiToken)-4] + "0000"); !over.Load(); time.Sleep(5 * time.Millisecond) {
				response, err := wrong.Try(t, hubtest.Request{Method: http.MethodPost, Path: "/api/v1/sessions"})
				if err != nil || response.Status != http.StatusUnauthorized {
					t.Errorf("a wrong token was not refused: %v, %v", response, err)
					return
				}
			}
		})
	}
	stopHalfway(t, hub, &siege)

	filler := strings.Repeat("🙂", 16<<10)
	for _, stalled := range stalledRooms {
		for range 6 << 20 / len(filler) {
			sendLarge(t, sender.Client, stalled, filler)
		}
		assert.Equal(t, hub.Login(t, apiToken).Send(t, room, "still served"), socket.Message(t))
	}
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", hub.Process().PID()))
	require.NoError(t, err)
	t.Logf("%s", regexp.MustCompile(`VmHWM.*|VmData.*`).FindAll(status, -1))
}

func sendLarge(t *testing.T, sender hubtest.Client, room hubtest.Room, body string) {
	hubtest.Eventually(t, "a large message is taken", func() bool {
		response, err := sender.Try(t, hubtest.Request{Method: http.MethodPost, Path: room.Path("/messages"), Body: `{"body":"` + body + `"}`})
		return err == nil && response.Is(http.StatusCreated).Status == http.StatusCreated
	})
}

// stallReaders opens 200 sockets that never read, and returns their rooms.
func stallReaders(t *testing.T, hub *hubtest.Hub, sender hubtest.Actor) (rooms []hubtest.Room) {
	for range *siegeRooms {
		reader := hub.NewAgent(t)
		rooms = append(rooms, hub.NewRoom(t, reader, sender))
		for range 200 / *siegeRooms {
			conn, response, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(hub.URL, "http")+"/agents?token="+reader.Token, nil)
			require.NoError(t, err)
			require.NoError(t, response.Body.Close())
			require.NoError(t, conn.NetConn().(*net.TCPConn).SetReadBuffer(16<<10))
			t.Cleanup(func() { _ = conn.Close() })
		}
	}
	return rooms
}

// stopHalfway sends requests that are too large or never end, and handshakes that never log in.
func stopHalfway(t *testing.T, hub *hubtest.Hub, siege *sync.WaitGroup) {
	const login = "POST /api/v1/sessions HTTP/1.1\r\nHost: hub\r\n"
	mebibyte := strings.Repeat("x", 1<<20)
	for _, request := range []string{
		login + "Content-Length: 1048576\r\n\r\n" + mebibyte[1:],
		login + "Content-Length: 1000000000\r\n\r\n" + mebibyte,
		login + "Transfer-Encoding: chunked\r\n\r\n40000000\r\n" + mebibyte + mebibyte,
		login + "Cookie: " + mebibyte[:250<<10],
		"GET /socket.io/?EIO=4&transport=polling HTTP/1.1\r\nHost: hub\r\n\r\n",
		"GET /socket.io/?EIO=4&transport=websocket HTTP/1.1\r\nHost: hub\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n" +
			"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n",
	} {
		data := []byte(request)
		for range *siegeSenders {
			conn, err := net.Dial("tcp", strings.TrimPrefix(hub.URL, "http://"))
			require.NoError(t, err)
			t.Cleanup(func() { _ = conn.Close() })
			require.NoError(t, conn.SetWriteDeadline(time.Now().Add(5*time.Second)))
			siege.Go(func() { _, _ = conn.Write(data) }) // the hub may hang up
		}
	}
}

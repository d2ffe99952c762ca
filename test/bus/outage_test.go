package bus_test

import (
	"io"
	"log/slog"
	"net"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// link relays TCP to a server. While cut it swallows bytes and closes nothing,
// like a pulled cable, and connections from before the repair stay dead.
type link struct {
	url string
	// era is odd while the link is cut.
	era atomic.Int64
}

func newLink(t *testing.T, serverURL string) *link {
	t.Helper()
	address, err := url.Parse(serverURL)
	require.NoError(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	server := address.Host
	address.Host = listener.Addr().String()
	l := &link{url: address.String()}
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go l.relay(client, server)
		}
	}()
	return l
}

func (l *link) relay(client net.Conn, address string) {
	defer client.Close()
	era := l.era.Load()
	server, err := net.Dial("tcp", address)
	if err != nil {
		return
	}
	defer server.Close()
	if era%2 == 0 {
		go io.Copy(gate{l, era, client}, server) //nolint:errcheck // Either end may hang up.
		_, _ = io.Copy(gate{l, era, server}, client)
	}
}

type gate struct {
	link *link
	era  int64
	to   io.Writer
}

func (g gate) Write(data []byte) (int, error) {
	if g.link.era.Load() != g.era {
		return len(data), nil
	}
	return g.to.Write(data)
}

// journal is a log that may be read while it is written.
type journal struct {
	mu   sync.Mutex
	text string
}

func (j *journal) Write(line []byte) (int, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.text += string(line)
	return len(line), nil
}

func (j *journal) String() string {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.text
}

func (j *journal) await(t *testing.T, text string) {
	t.Helper()
	require.EventuallyWithT(t, func(c *assert.CollectT) { assert.Contains(c, j.String(), text) }, deadline, poll)
}

func TestSilentlyDeadLinkIsReplaced(t *testing.T) {
	for name, network := range networks {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			serverURL := network.serve(t)
			link, log := newLink(t, serverURL), &journal{}
			steady := network.node(t, serverURL, quiet)
			cutOff := network.node(t, link.url, slog.New(slog.NewTextHandler(log, nil)))
			inbound, outbound := listen(cutOff, "in"), listen(steady, "out")
			reach(t, steady, "in", 1, inbound)
			reach(t, cutOff, "out", 1, outbound)

			link.era.Add(1)
			log.await(t, "bus is down")
			gaps := inbound.gaps.Load()
			cutOff.Publish("out", 2)
			link.era.Add(1)

			require.Eventually(t, func() bool { return inbound.gaps.Load() > gaps }, deadline, poll, "the gap is announced")
			require.Eventually(t, func() bool { return outbound.position.Load() == 2 }, deadline, poll, "hints wait out the outage")
			reach(t, steady, "in", 3, inbound)
		})
	}
}

func TestPasswordsStayOutOfLogsAndErrors(t *testing.T) {
	for name, network := range networks {
		t.Run(name, func(t *testing.T) {
			refusing, log := newLink(t, network.serve(t)), &journal{}
			refusing.era.Add(1)
			address, err := url.Parse(refusing.url)
			require.NoError(t, err)
			address.User = url.UserPassword("hub", "hunter2")

			network.node(t, address.String(), slog.New(slog.NewTextHandler(log, nil)))
			log.await(t, "bus is down")
			assert.NotContains(t, log.String(), "hunter2")

			_, err = network.open(name+"://hub:hunter2@127.0.0.1:port", quiet)
			require.Error(t, err)
			assert.NotContains(t, err.Error(), "hunter2")
		})
	}
}

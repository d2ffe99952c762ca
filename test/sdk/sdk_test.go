// Package sdk_test runs the Go client and the command line against real hubs.
package sdk_test

import (
	"context"
	"errors"
	"net"
	"net/http"
	"os"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }

func newClient(t *testing.T, url string, auth client.Auth, options ...client.Option) *client.Client {
	t.Helper()
	hub, err := client.New(url, auth, options...)
	require.NoError(t, err)
	return hub
}

func oauth(actor hubtest.Actor) client.Auth {
	return client.OAuth(actor.Credential.ClientID, actor.Credential.ClientSecret)
}

// cable is a client's network, which a test can cut.
type cable struct {
	mu        sync.Mutex
	open      []net.Conn
	unplugged bool
}

func (c *cable) option() client.Option {
	return client.WithHTTPClient(&http.Client{Transport: &http.Transport{DialContext: c.dial}})
}

func (c *cable) dial(ctx context.Context, network, address string) (net.Conn, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.unplugged {
		return nil, &net.OpError{Op: "dial", Err: errors.New("unplugged")}
	}
	conn, err := new(net.Dialer).DialContext(ctx, network, address)
	if err == nil {
		c.open = append(c.open, conn)
	}
	return conn, err
}

// cut drops every connection, and sets whether new ones are refused.
func (c *cable) cut(unplugged bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, conn := range c.open {
		_ = conn.Close()
	}
	c.open, c.unplugged = nil, unplugged
}

// ears is a running Listen and all that it has handled.
type ears struct {
	mu    sync.Mutex
	heard map[string][]string
	ended chan error
}

// listen returns once the listener has connected.
func listen(t *testing.T, hub *client.Client, options client.ListenOptions) *ears {
	t.Helper()
	e := &ears{heard: map[string][]string{}, ended: make(chan error, 1)}
	connected := make(chan struct{})
	options.OnConnect = sync.OnceFunc(func() { close(connected) })
	var running sync.WaitGroup
	running.Go(func() {
		e.ended <- hub.Listen(t.Context(), options, func(message client.Message) error {
			e.mu.Lock()
			defer e.mu.Unlock()
			e.heard[message.RoomID] = append(e.heard[message.RoomID], message.Body)
			return nil
		})
	})
	t.Cleanup(running.Wait)
	select {
	case <-connected:
	case err := <-e.ended:
		t.Fatalf("Listen ended: %v", err)
	case <-time.After(hubtest.Patience):
		t.Fatal("Listen did not connect")
	}
	return e
}

func (e *ears) in(room hubtest.Room) []string {
	e.mu.Lock()
	defer e.mu.Unlock()
	return slices.Clone(e.heard[room.ID])
}

// expect waits for the last of the bodies, then requires exactly them.
func (e *ears) expect(t *testing.T, room hubtest.Room, bodies ...string) {
	t.Helper()
	hubtest.Eventually(t, "the listener hears "+bodies[len(bodies)-1], func() bool {
		select {
		case err := <-e.ended:
			t.Fatalf("Listen ended: %v", err)
		default:
		}
		return slices.Contains(e.in(room), bodies[len(bodies)-1])
	})
	require.Equal(t, bodies, e.in(room))
}

func addMember(t *testing.T, hub *hubtest.Hub, room hubtest.Room, agent hubtest.Actor) hubtest.Member {
	t.Helper()
	return hubtest.Read[hubtest.Member](hub.Admin.Post(t, room.Path("/members"), `{"agentId":?}`, agent.ID), 201)
}

func bodiesOf(messages []hubtest.Message) (bodies []string) {
	for _, message := range messages {
		bodies = append(bodies, message.Body)
	}
	return bodies
}

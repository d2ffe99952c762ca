package workspaces_test

import (
	"bufio"
	"io"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func (w workspace) call() hubtest.Request {
	return hubtest.Request{Method: http.MethodPost, Path: w.path("/a2a"), Body: `{"jsonrpc":"2.0","id":1,"method":"message/stream","params":{}}`}
}

func TestStockA2AClientAndAgentTalkThroughTheRelay(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, allowLoopback, "AGENT_PUBLIC_API_ENABLED=true")
		caller := newWorkspace(t, hub, "")
		target := newWorkspace(t, hub, caller.ID)
		printed := hubtest.Run(t, hubtest.Node(t, "testdata/a2a.mjs", "HUB="+hub.URL, "ISSUER="+hub.Issuer(),
			"TARGET="+target.ID, "REGISTRATION_TOKEN="+target.RegistrationToken, "CALLER_TOKEN="+caller.newToken(t, hub).Token)).Succeeded()
		plain, streamed := "ping from "+caller.ID, "task statusUpdate artifactUpdate statusUpdate"
		assert.Equal(t, []string{"1.0: " + plain, "1.0: " + streamed, "0.3: " + plain, "0.3: " + streamed, "chat: ping from " + target.ID, "chat: ping from " + target.ID},
			strings.Split(printed, "\n"))
	})
}

func TestRelay(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, access.Settings("team:a")...)
		w := newWorkspace(t, hub, "")
		w.newToken(t, hub).Do(t, w.call()).Fails(http.StatusServiceUnavailable, "AGENT_UNAVAILABLE")

		t.Run("no client can buy a token that an agent would take for the relay's", func(t *testing.T) {
			stranger := hub.NewAgent(t).Credential
			for _, audience := range []string{w.ID, "team:a"} {
				hub.TryGrant(t, stranger, "resource", audience).Fails(http.StatusBadRequest, "INVALID_TARGET")
			}
			hub.TryGrant(t, stranger, "resource", "urn:elsewhere").Is(http.StatusOK)
		})

		t.Run("the agent sees none of the caller's secrets", func(t *testing.T) {
			w, seen := newWorkspace(t, hub, ""), make(chan http.Header, 1)
			own := w.register(t, hub, serve(t, func(w http.ResponseWriter, r *http.Request) {
				seen <- r.Header
				w.Header().Set("Set-Cookie", "session=planted")
				w.Header().Set("Content-Type", "text/html")
				_, _ = io.WriteString(w, `{"jsonrpc":"2.0","id":1,"result":{}}`)
			}))
			response := own.With("Cookie", "session=secret").With("A2A-Version", "1.0").Do(t, w.call()).Is(http.StatusOK)
			assert.Empty(t, response.Header.Get("Set-Cookie"))
			assert.Equal(t, "application/json", response.Header.Get("Content-Type"))
			header := <-seen
			assert.Empty(t, header.Get("Cookie"))
			assert.Equal(t, "1.0", header.Get("A2A-Version"))
			hub.As("").With("Authorization", header.Get("Authorization")).Get(t, w.path("/tokens")).Is(http.StatusUnauthorized)

			own.Post(t, w.path("/a2a"), "[]").Invalid("payload")
			own.Post(t, w.path("/a2a"), `{"method":?}`, strings.Repeat("x", 1<<20)).Fails(http.StatusRequestEntityTooLarge, "PAYLOAD_TOO_LARGE")
		})

		for code, end := range map[string]func(caller, target workspace){
			"AGENT_KILLED":        func(_, target workspace) { setSwitch(t, hub.Admin, switchOf(target.ID), false) },
			"WORKSPACE_NOT_FOUND": func(_, target workspace) { hub.Admin.Delete(t, target.path("")) },
			"UNAUTHORIZED":        func(caller, _ workspace) { hub.Admin.Delete(t, caller.path("")) },
		} {
			caller, target := newWorkspace(t, hub, w.ID), newWorkspace(t, hub, w.ID)
			token := caller.newToken(t, hub)
			assert.Contains(t, streamUntil(t, hub, token, target, func() { end(caller, target) }), code)
			assert.Equal(t, code, hubtest.Decode[hubtest.Failure](t, token.Do(t, target.call()).Body).Code)
		}
		assert.Contains(t, streamUntil(t, hub, w.newToken(t, hub), newWorkspace(t, hub, w.ID), func() { hub.Stop(t) }), "shutting down")
	})
}

// streamUntil opens a stream that the agent never ends, acts once its first event is through, and returns the rest.
func streamUntil(t *testing.T, hub *hubtest.Hub, caller hubtest.Client, target workspace, act func()) string {
	t.Helper()
	target.register(t, hub, serve(t, func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		w.Header().Set("Content-Type", "text/event-stream")
		_, _ = io.WriteString(w, "data: {}\n\n")
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	}))
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, hub.URL+target.call().Path, strings.NewReader(target.call().Body))
	require.NoError(t, err)
	request.Header.Set("Authorization", "Bearer "+caller.Token)
	request.Header.Set("Content-Type", "application/json")
	response, err := hubtest.HTTPClient(t).Do(request)
	require.NoError(t, err)
	defer response.Body.Close()
	stream := bufio.NewReader(response.Body)
	first, err := stream.ReadString('\n')
	require.NoError(t, err)
	require.Equal(t, "data: {}\n", first)
	act()
	rest, err := io.ReadAll(stream)
	require.NoError(t, err)
	return string(rest)
}

func TestDeadAndSlowAgentsLeaveNothingRunning(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		const calls = 40
		hub := hubtest.Start(t, store, allowLoopback, "AGENTHUB_A2A_TIMEOUT=2s")
		dead, slow := newWorkspace(t, hub, ""), newWorkspace(t, hub, "")
		toDead := dead.register(t, hub, serve(t, func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }))
		toSlow := slow.register(t, hub, serve(t, func(_ http.ResponseWriter, r *http.Request) {
			_, _ = io.Copy(io.Discard, r.Body)
			<-r.Context().Done()
		})).With("Connection", "close")
		before := goroutines(t, hub)
		var waiting []func() hubtest.Response
		for range calls {
			toDead.Do(t, dead.call()).Fails(http.StatusBadGateway, "AGENT_UNREACHABLE")
		}
		for range calls {
			waiting = append(waiting, toSlow.Background(t, slow.call()))
		}
		for _, await := range waiting {
			await().Fails(http.StatusGatewayTimeout, "AGENT_TIMEOUT")
		}
		hubtest.Eventually(t, "the calls' goroutines end", func() bool { return goroutines(t, hub) < before+calls*3/4 })
	})
}

func goroutines(t *testing.T, hub *hubtest.Hub) int {
	t.Helper()
	match := regexp.MustCompile(`(?m)^go_goroutines (\d+)`).FindSubmatch(hub.Admin.Get(t, "/metrics").Body)
	require.NotNil(t, match)
	n, err := strconv.Atoi(string(match[1]))
	require.NoError(t, err)
	return n
}

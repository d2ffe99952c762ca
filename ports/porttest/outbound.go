package porttest

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/ports"
)

// Outbound checks an adapter of [ports.Outbound]. open returns one that may reach the allowed ranges,
// even over plain HTTP, and no other private address. The suite calls only servers that it starts on loopback.
func Outbound(t *testing.T, open func(t *testing.T, allowed []netip.Prefix) ports.Outbound) {
	t.Helper()
	loopback := []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32"), netip.MustParsePrefix("::1/128")}
	for name, check := range map[string]func(*testing.T, ports.Outbound){
		"a request and any response pass unchanged": outboundPassesRequests,
		"a redirect is not followed":                outboundFollowsNoRedirect,
		"the body arrives as a stream":              outboundStreams,
		"a failure says its kind and no address":    outboundReportsFailures,
	} {
		t.Run(name, func(t *testing.T) { check(t, open(t, loopback)) })
	}
	t.Run("an address that is not allowed gets no request", func(t *testing.T) {
		outbound := open(t, nil)
		server := newServer(t, func(http.ResponseWriter, *http.Request) { t.Error("the server was called") })
		for _, url := range []string{server.URL, strings.Replace(server.URL, "127.0.0.1", "localhost", 1), server.Listener.Addr().String(), ""} {
			err := outbound.Check(t.Context(), url)
			require.ErrorIs(t, err, fault.ErrValidation, url)
			assert.NotEmpty(t, fault.From(err).Details["url"], url)
			_, err = outbound.Post(t.Context(), ports.OutboundRequest{URL: url})
			require.ErrorIs(t, err, ports.ErrUnreachable, url)
		}
	})
}

// OutboundGetter checks an adapter of [ports.OutboundGetter]. open is as for [Outbound].
func OutboundGetter(t *testing.T, open func(t *testing.T, allowed []netip.Prefix) ports.OutboundGetter) {
	t.Helper()
	elsewhere := newServer(t, func(http.ResponseWriter, *http.Request) { t.Error("the server was called") })
	server := newServer(t, func(w http.ResponseWriter, r *http.Request) {
		assert.Regexp(t, `^$|\*/\*|application/jwk-set\+json`, r.Header.Get("Accept"), "Kubernetes would answer 406")
		w.Header().Set("Location", elsewhere.URL)
		w.WriteHeader(http.StatusFound)
		_, _ = io.WriteString(w, r.Method+" "+r.RequestURI)
	})
	response, err := open(t, []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}).Get(t.Context(), server.URL+"/keys?a=b")
	require.NoError(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	assert.Equal(t, http.StatusFound, response.Status)
	assert.Equal(t, "GET /keys?a=b", string(body))

	_, err = open(t, nil).Get(t.Context(), elsewhere.URL)
	require.ErrorIs(t, err, ports.ErrUnreachable)
}

func newServer(t *testing.T, handle http.HandlerFunc) *httptest.Server {
	server := httptest.NewServer(handle)
	t.Cleanup(server.Close)
	return server
}

func post(ctx context.Context, t *testing.T, outbound ports.Outbound, request ports.OutboundRequest) ports.OutboundResponse {
	t.Helper()
	response, err := outbound.Post(ctx, request)
	require.NoError(t, err)
	t.Cleanup(func() { _ = response.Body.Close() })
	return response
}

func outboundPassesRequests(t *testing.T, outbound ports.Outbound) {
	url := newServer(t, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		w.Header().Set("X-Seen", r.Method+" "+r.RequestURI+" "+r.Header.Get("Webhook-Id"))
		w.WriteHeader(http.StatusInternalServerError)
		_, _ = w.Write(body)
	}).URL + "/hook?key=a%2Fb"
	require.NoError(t, outbound.Check(t.Context(), url))
	response := post(t.Context(), t, outbound, ports.OutboundRequest{URL: url, Header: map[string]string{"webhook-id": "7"}, Body: []byte(awkwardText)})
	assert.Equal(t, http.StatusInternalServerError, response.Status)
	assert.Equal(t, "POST /hook?key=a%2Fb 7", response.Header["X-Seen"])
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	assert.Equal(t, awkwardText, string(body))
}

func outboundFollowsNoRedirect(t *testing.T, outbound ports.Outbound) {
	elsewhere := newServer(t, func(http.ResponseWriter, *http.Request) { t.Error("the redirect was followed") })
	for _, status := range []int{http.StatusFound, http.StatusTemporaryRedirect} {
		server := newServer(t, http.RedirectHandler(elsewhere.URL, status).ServeHTTP)
		assert.Equal(t, status, post(t.Context(), t, outbound, ports.OutboundRequest{URL: server.URL}).Status)
	}
}

func outboundStreams(t *testing.T, outbound ports.Outbound) {
	server := newServer(t, func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, "first\n")
		_ = http.NewResponseController(w).Flush()
		<-t.Context().Done()
	})
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	body := bufio.NewReader(post(ctx, t, outbound, ports.OutboundRequest{URL: server.URL}).Body)
	line, err := body.ReadString('\n')
	require.NoError(t, err)
	assert.Equal(t, "first\n", line)
	cancel()
	_, err = io.ReadAll(body)
	assert.Error(t, err, "the context must also end the reading of the body")
}

func outboundReportsFailures(t *testing.T, outbound ports.Outbound) {
	silent := newServer(t, func(http.ResponseWriter, *http.Request) { <-t.Context().Done() })
	hangsUp := newServer(t, func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	for _, c := range []struct {
		url     string
		timeout time.Duration
		want    error
	}{{silent.URL, 50 * time.Millisecond, ports.ErrNoAnswer}, {hangsUp.URL, time.Minute, ports.ErrUnreachable}} {
		ctx, cancel := context.WithTimeout(t.Context(), c.timeout)
		_, err := outbound.Post(ctx, ports.OutboundRequest{URL: c.url + "/?key=private"})
		cancel()
		require.ErrorIs(t, err, c.want)
		assert.NotRegexp(t, `127\.0\.0\.1|key=private`, fault.From(err).Message)
	}
}

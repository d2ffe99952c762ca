package clients_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync"
	"sync/atomic"

	"github.com/stretchr/testify/require"
)

// The bytes that a socket and a download carry before they are cut.
const (
	socketBudget   = 2 << 10
	downloadBudget = 300 << 10
)

// route sends the agent's traffic through a handler, which may pass it on to the hub.
func (s *scene) route(handle func(w http.ResponseWriter, r *http.Request, hub *httputil.ReverseProxy)) {
	target, err := url.Parse(s.hub.URL)
	require.NoError(s, err)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		handle(w, r, &httputil.ReverseProxy{
			Rewrite: func(r *httputil.ProxyRequest) { r.SetURL(target) }, FlushInterval: -1, ErrorLog: log.New(io.Discard, "", 0),
		})
	}))
	s.Cleanup(server.Close)
	s.url = server.URL
}

func cut() { panic(http.ErrAbortHandler) }

// cutEverything lets a request through only at its third try. The first is cut before the hub sees it, and the second
// once the hub has committed it. Sockets and downloads are cut midway. It returns a count of the lost answers.
func (s *scene) cutEverything() *atomic.Int64 {
	var mu sync.Mutex
	var lostAnswers atomic.Int64
	tries := map[string]int{}
	s.route(func(w http.ResponseWriter, r *http.Request, hub *httputil.ReverseProxy) {
		body, err := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(body))
		key := r.Method + r.URL.Path + string(body)
		mu.Lock()
		tries[key]++
		try := tries[key] % 3
		mu.Unlock()
		switch {
		case err != nil, try == 1:
			cut()
		case try == 2 && r.URL.Path != "/agents":
			hub.ServeHTTP(httptest.NewRecorder(), r)
			lostAnswers.Add(1)
			cut()
		default:
			hub.ModifyResponse = cutMidway
			hub.ServeHTTP(w, r)
		}
	})
	return &lostAnswers
}

func cutMidway(response *http.Response) error {
	if socket, ok := response.Body.(io.Writer); ok {
		response.Body = &rationed{response.Body, socket, socketBudget}
	} else if response.Header.Get("ETag") != "" {
		response.Body = &rationed{response.Body, nil, downloadBudget}
	}
	return nil
}

// rationed fails once it has given its bytes.
type rationed struct {
	io.ReadCloser
	io.Writer
	left int
}

func (r *rationed) Read(into []byte) (int, error) {
	if r.left == 0 {
		return 0, errors.New("cut")
	}
	n, err := r.ReadCloser.Read(into[:min(len(into), r.left)])
	r.left -= n
	return n, err
}

// countRefusals counts the hub's answers of 403.
func (s *scene) countRefusals() *atomic.Int64 {
	var refusals atomic.Int64
	s.route(func(w http.ResponseWriter, r *http.Request, hub *httputil.ReverseProxy) {
		hub.ModifyResponse = func(response *http.Response) error {
			if response.StatusCode == http.StatusForbidden {
				refusals.Add(1)
			}
			return nil
		}
		hub.ServeHTTP(w, r)
	})
	return &refusals
}

// network can be unplugged, which ends its sockets and cuts new requests.
type network struct {
	plugged atomic.Pointer[context.Context]
	unplug  context.CancelFunc
}

func (n *network) plug() {
	ctx, unplug := context.WithCancel(context.Background())
	n.unplug = unplug
	n.plugged.Store(&ctx)
}

func (s *scene) unpluggable() *network {
	n := &network{}
	n.plug()
	s.route(func(w http.ResponseWriter, r *http.Request, hub *httputil.ReverseProxy) {
		plugged := *n.plugged.Load()
		if plugged.Err() != nil {
			cut()
		}
		ctx, cancel := context.WithCancel(r.Context())
		defer cancel()
		defer context.AfterFunc(plugged, cancel)()
		hub.ServeHTTP(w, r.WithContext(ctx))
	})
	return n
}

package hubtest

import (
	"bytes"
	"context"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/apidoc"
)

// Client calls a hub with one Bearer token, or with none.
type Client struct {
	Token  string
	url    string
	header http.Header
}

// Request is an HTTP request to a hub. A body goes as JSON unless Header says otherwise,
// and a header whose value is "" is left out.
type Request struct {
	Method, Path, Body string
	Header             http.Header
}

// As returns a client for any credential; "" is for none.
func (h *Hub) As(token string) Client { return Client{Token: token, url: h.URL} }

// With returns a client that also sends a header, in place of what it would have sent.
func (c Client) With(name, value string) Client {
	header := http.Header{}
	maps.Copy(header, c.header)
	header.Set(name, value)
	c.header = header
	return c
}

// Get makes a GET request.
func (c Client) Get(t testing.TB, path string) Response {
	t.Helper()
	return c.Do(t, Request{Method: http.MethodGet, Path: path})
}

// Post sends JSON(template, values...).
func (c Client) Post(t testing.TB, path, template string, values ...any) Response {
	t.Helper()
	return c.Do(t, Request{Method: http.MethodPost, Path: path, Body: JSON(template, values...)})
}

// PostForm sends a form, given as names and values in turn.
func (c Client) PostForm(t testing.TB, path string, fields ...string) Response {
	t.Helper()
	return c.With("Content-Type", "application/x-www-form-urlencoded").Post(t, path, Query(fields...))
}

// Patch sends JSON(template, values...).
func (c Client) Patch(t testing.TB, path, template string, values ...any) Response {
	t.Helper()
	return c.Do(t, Request{Method: http.MethodPatch, Path: path, Body: JSON(template, values...)})
}

// Delete makes a DELETE request.
func (c Client) Delete(t testing.TB, path string) Response {
	t.Helper()
	return c.Do(t, Request{Method: http.MethodDelete, Path: path})
}

// Do makes any request.
func (c Client) Do(t testing.TB, request Request) Response {
	t.Helper()
	response, err := c.Try(t, request)
	require.NoError(t, err)
	return response
}

// Try is Do for a hub that may be gone. It is safe outside the test's goroutine.
func (c Client) Try(t testing.TB, request Request) (Response, error) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*Patience)
	defer cancel()
	outgoing, err := http.NewRequestWithContext(ctx, request.Method, c.url+request.Path, strings.NewReader(request.Body))
	if err != nil {
		return Response{}, err
	}
	if request.Body != "" {
		outgoing.Header.Set("Content-Type", "application/json")
	}
	if c.Token != "" {
		outgoing.Header.Set("Authorization", "Bearer "+c.Token)
	}
	maps.Copy(outgoing.Header, c.header)
	maps.Copy(outgoing.Header, request.Header)
	maps.DeleteFunc(outgoing.Header, func(_ string, values []string) bool { return values[0] == "" })
	outgoing.Host = outgoing.Header.Get("Host")
	incoming, err := HTTPClient(t).Do(outgoing)
	if err != nil {
		return Response{}, err
	}
	defer incoming.Body.Close()
	response := Response{Status: incoming.StatusCode, Header: incoming.Header, t: t, request: request.Method + " " + request.Path}
	if response.Status != http.StatusSwitchingProtocols {
		response.Body, err = io.ReadAll(incoming.Body)
	}
	return response, err
}

// Background starts a request that is meant to wait, and returns the way to its response.
func (c Client) Background(t testing.TB, request Request) (await func() Response) {
	var response Response
	done := make(chan error, 1)
	go func() {
		var err error
		response, err = c.Try(t, request)
		done <- err
	}()
	return func() Response {
		t.Helper()
		require.NoError(t, <-done)
		return response
	}
}

// Query encodes names and values, given in turn.
func Query(fields ...string) string {
	values := url.Values{}
	for i := 0; i+1 < len(fields); i += 2 {
		values.Add(fields[i], fields[i+1])
	}
	return values.Encode()
}

var transport = &http.Transport{MaxIdleConnsPerHost: 32}

// HTTPClient is for libraries and for streams. It fails the test on a response
// that the OpenAPI file does not allow; of an event stream it checks only the head.
func HTTPClient(t testing.TB) *http.Client { return &http.Client{Transport: checkedTransport{t}} }

type checkedTransport struct{ t testing.TB }

func (c checkedTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := transport.RoundTrip(request)
	if err != nil || response.StatusCode == http.StatusSwitchingProtocols {
		return response, err
	}
	var body []byte
	if !strings.HasPrefix(response.Header.Get("Content-Type"), "text/event-stream") {
		defer response.Body.Close()
		if body, err = io.ReadAll(response.Body); err != nil {
			return nil, err
		}
		response.Body = io.NopCloser(bytes.NewReader(body))
	}
	if err := apidoc.CheckResponse(request, response, body); err != nil {
		c.t.Errorf("%s %s answered %d %.500s\nwhich departs from openapi.yaml: %.600v", request.Method, request.URL.Path, response.StatusCode, body, err)
	}
	return response, nil
}

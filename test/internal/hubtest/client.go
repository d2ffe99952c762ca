package hubtest

import (
	"context"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Client calls a hub with one Bearer token, or with none.
type Client struct {
	Token  string
	url    string
	header http.Header
	// offSpec turns off the check of requests.
	offSpec bool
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

// OffSpec returns a client whose requests are not checked against the OpenAPI file. It is for tests that
// send an unusual form on purpose, such as an unknown field, and expect the hub to accept it.
func (c Client) OffSpec() Client {
	c.offSpec = true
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
	incoming, err := (&http.Client{Transport: checkedTransport{t: t, offSpec: c.offSpec}}).Do(outgoing)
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

// Background starts a request that is expected to block. It returns a function that waits for the response.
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

package client

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

// attemptTimeout bounds one attempt, on top of any wait that it asks for.
const attemptTimeout = 30 * time.Second

type request struct {
	method string
	// route has a {} for each of names.
	route string
	names []string
	query query
	body  any
	// idempotent means that doing it twice is the same as doing it once.
	idempotent bool
	wait       time.Duration
	// waitInBody is a wait that the body asks for, rather than the query.
	waitInBody time.Duration
	// exchange, if set, makes each attempt itself, for a body that is streamed.
	exchange func(ctx context.Context, url, token string) error
}

func get(route string, names ...string) request {
	return request{method: http.MethodGet, route: route, names: names, idempotent: true}
}

func post(body any, route string, names ...string) request {
	return request{method: http.MethodPost, route: route, names: names, body: body}
}

func put(body any, route string, names ...string) request {
	r := post(body, route, names...).asIdempotent()
	r.method = http.MethodPut
	return r
}

func patch(body any, route string, names ...string) request {
	return request{method: http.MethodPatch, route: route, names: names, body: body}
}

func remove(route string, names ...string) request {
	return request{method: http.MethodDelete, route: route, names: names}
}

func (r request) with(parameters query) request {
	r.query = parameters
	return r
}

func (r request) asIdempotent() request {
	r.idempotent = true
	return r
}

// query is a set of parameters, of which the empty ones are not sent.
type query map[string]string

// optional writes a number, where zero means unset.
func optional(number int) string {
	if number == 0 {
		return ""
	}
	return strconv.Itoa(number)
}

func (r request) target() (string, error) {
	path := r.route
	for _, name := range r.names {
		// Any of these would reach another route.
		if name == "" || name == "." || name == ".." {
			return "", validationError(fmt.Sprintf("%q is not a name or an id", name))
		}
		path = strings.Replace(path, "{}", url.PathEscape(name), 1)
	}
	values := url.Values{}
	for name, value := range r.query {
		if value != "" {
			values.Set(name, value)
		}
	}
	if r.wait > 0 {
		values.Set("wait", strconv.FormatFloat(r.wait.Seconds(), 'f', -1, 64))
	}
	return strings.TrimSuffix(path+"?"+values.Encode(), "?"), nil
}

// attempt makes one HTTP request, and decodes the answer unless into is nil.
func (c *Client) attempt(ctx context.Context, r request, token string, into any) error {
	target, err := r.target()
	if err != nil {
		return err
	}
	if r.exchange != nil {
		return r.exchange(ctx, c.baseURL+target, token)
	}
	var body []byte
	if r.body != nil {
		if body, err = json.Marshal(r.body); err != nil {
			return fmt.Errorf("encode the request: %w", err)
		}
	}
	ctx, cancel := context.WithTimeout(ctx, attemptTimeout+r.wait+r.waitInBody)
	defer cancel()
	outgoing, err := http.NewRequestWithContext(ctx, r.method, c.baseURL+target, bytes.NewReader(body))
	if err != nil {
		return err
	}
	outgoing.Header = headers(token)
	outgoing.Header.Set("Content-Type", "application/json")
	response, err := c.http.Do(outgoing)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode >= http.StatusMultipleChoices {
		return readError(response)
	}
	answer, err := io.ReadAll(response.Body)
	if err != nil {
		return &url.Error{Op: "Read", URL: outgoing.URL.String(), Err: err}
	}
	if into != nil && json.Unmarshal(answer, into) != nil {
		return errors.New("the server at " + c.baseURL + " does not answer as a hub does")
	}
	return nil
}

func headers(token string) http.Header {
	header := http.Header{"User-Agent": {"agenthub-go"}}
	if token != "" {
		header.Set("Authorization", "Bearer "+token)
	}
	return header
}

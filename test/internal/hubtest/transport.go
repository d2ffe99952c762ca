package hubtest

import (
	"bytes"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/apidoc"
)

var transport = &http.Transport{MaxIdleConnsPerHost: 32}

// HTTPClient is for libraries and for streams. It fails the test if the OpenAPI file does not allow
// a response, or a request that the hub accepted. Of an event stream it checks only the headers.
func HTTPClient(t testing.TB) *http.Client { return &http.Client{Transport: checkedTransport{t: t}} }

type checkedTransport struct {
	t       testing.TB
	offSpec bool
}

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
		c.t.Errorf("%s %s answered %d %.500s\nwhich openapi.yaml does not allow: %.600v", request.Method, request.URL.Path, response.StatusCode, body, err)
	}
	if response.StatusCode < http.StatusBadRequest && !c.offSpec {
		if err := checkRequest(request); err != nil {
			c.t.Errorf("the hub accepted %s %.200s, which openapi.yaml does not allow: %.600v\nDescribe it there, or send it with Client.OffSpec.",
				request.Method, request.URL.RequestURI(), err)
		}
	}
	return response, nil
}

func checkRequest(request *http.Request) error {
	if request.GetBody == nil {
		if request.Body != nil && request.Body != http.NoBody {
			return nil // a streamed body cannot be read a second time
		}
		return apidoc.CheckRequest(request, nil)
	}
	reader, err := request.GetBody()
	if err != nil {
		return err
	}
	defer reader.Close()
	body, err := io.ReadAll(reader)
	if err != nil {
		return err
	}
	return apidoc.CheckRequest(request, body)
}

package a2a

import (
	"context"
	"encoding/json"
	"mime"
	"net/http"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

var (
	requestHeaders  = []string{versionHeader, "A2A-Extensions", "X-A2A-Extensions", "Accept", "Last-Event-ID", "Traceparent", "Tracestate"}
	responseHeaders = []string{versionHeader, "A2A-Extensions", "X-A2A-Extensions", "Retry-After"}
)

func (c *client) Forward(ctx context.Context, to ports.A2ATarget, call ports.A2ACall, reply ports.A2AReply) error {
	var request envelope
	if json.Unmarshal(call.Body, &request) != nil || request.Method == "" {
		return fault.Field("payload", "must be one JSON-RPC request: an object with a method")
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	silence := time.AfterFunc(c.timeout, func() {
		cancel(workspace.ErrAgentTimeout.Saying("The agent did not answer within %s (AGENTHUB_A2A_TIMEOUT)", c.timeout))
	})
	defer silence.Stop()

	response, err := c.post(ctx, to, pick(requestHeaders, call.Header), call.Body)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	// The hub chooses the content type, so that an agent cannot serve a page from the hub's origin.
	header := pick(responseHeaders, func(name string) string { return response.Header[http.CanonicalHeaderKey(name)] })
	wantsCard := asksForCard(request.Method) // a card is never streamed, and must not pass unread
	if kind, _, _ := mime.ParseMediaType(response.Header["Content-Type"]); kind == streamType && response.Status == http.StatusOK && !wantsCard {
		header["Content-Type"] = streamType
		caller := reply(response.Status, header)
		if failure := copyEvents(ctx, caller, response.Body, func() { silence.Reset(c.timeout) }); failure != nil {
			endStream(caller, request.ID, failure)
		}
		return nil
	}
	return c.withAnswer(ctx, response.Body, func(answer []byte) error {
		if !relayable(response.Status, answer) {
			return notJSONRPC(response.Status)
		}
		if wantsCard {
			answer = c.relayCardAnswer(answer, to.RelayURL)
		}
		header["Content-Type"] = jsonType
		_, _ = reply(response.Status, header).Write(answer) // fails only if the client has gone
		return nil
	})
}

func pick(names []string, lookup func(name string) string) map[string]string {
	header := map[string]string{}
	for _, name := range names {
		if value := lookup(name); value != "" {
			header[name] = value
		}
	}
	return header
}

// relayable allows an error status only with a JSON-RPC body, so that a client cannot mistake it for an error of the hub.
func relayable(status int, answer []byte) bool {
	if status/100 == 2 {
		return json.Valid(answer) || len(answer) == 0 && status != http.StatusOK
	}
	var response envelope
	return status >= http.StatusBadRequest && json.Unmarshal(answer, &response) == nil && response.Version != ""
}

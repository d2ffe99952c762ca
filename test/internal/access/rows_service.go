package access

import (
	"net/http"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const polling = "/socket.io/?EIO=4&transport=polling"

var serviceRows = rows{
	"GET /healthz":       fixed(at("/healthz")),
	"GET /readyz":        fixed(at("/readyz")),
	"GET /metrics":       fixed(at("/metrics")),
	"GET /openapi.yaml":  fixed(at("/openapi.yaml")),
	"GET /asyncapi.yaml": fixed(at("/asyncapi.yaml")),
	"GET /agents": fixed(hubtest.Request{Path: "/agents", Header: http.Header{
		"Connection": {"Upgrade"}, "Upgrade": {"websocket"}, "Sec-Websocket-Version": {"13"}, "Sec-Websocket-Key": {"MDEyMzQ1Njc4OWFiY2RlZg=="},
	}}),
	"GET /socket.io/": fixed(at(polling)),
	"POST /socket.io/": func(t testing.TB, w *World) hubtest.Request {
		open := w.Hub.As("").Get(t, polling).Is(http.StatusOK).Body
		return send(polling+"&sid="+hubtest.Decode[struct{ SID string }](t, open[1:]).SID, "40/agents,")
	},
	"POST /mcp": fixed(hubtest.Request{
		Path: "/mcp", Header: http.Header{"Accept": {"application/json, text/event-stream"}},
		Body: `{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"whoami","arguments":{}}}`,
	}),
}

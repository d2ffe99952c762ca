package mcp

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
	"time"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"
)

const (
	// restartPatience is how long a call waits for a hub that is not there.
	restartPatience = 10 * time.Second
	retryPause      = 250 * time.Millisecond
	// callTimeout outlasts the longest waitSeconds.
	callTimeout = 80 * time.Second
)

// ServeStdio offers the tools on standard input and output until the input ends. Each call is
// one request to the hub's /mcp, so the client's session outlives a restart or a kill switch.
func ServeStdio(ctx context.Context, hubURL, token, version string) error {
	hub := remote{
		endpoint: strings.TrimRight(hubURL, "/") + "/mcp", token: token,
		client: &http.Client{
			Timeout:       callTimeout,
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
	}
	return newProtocolServer(version, hub.run).Run(ctx, &sdk.StdioTransport{})
}

type remote struct {
	endpoint string
	token    string
	client   *http.Client
}

func (r remote) run(ctx context.Context, t tool, arguments json.RawMessage) *sdk.CallToolResult {
	for giveUp := time.Now().Add(restartPatience); ; {
		result, err := r.attempt(ctx, t.name, arguments)
		if err == nil {
			return result
		}
		if failure, ok := errors.AsType[*net.OpError](err); !t.readOnly && (!ok || failure.Op != "dial") {
			return failed(fmt.Sprintf("The hub's answer was lost (%v), so the call may have taken effect. Check before you repeat it.", err))
		}
		if time.Now().After(giveUp) || ctx.Err() != nil {
			return failed(fmt.Sprintf("Cannot reach the hub (%v). Ask your user to check that it runs, and that AGENTHUB_URL is its address.", err))
		}
		select {
		case <-ctx.Done():
		case <-time.After(retryPause):
		}
	}
}

// attempt fails only if the hub gave no answer.
func (r remote) attempt(ctx context.Context, name string, arguments json.RawMessage) (*sdk.CallToolResult, error) {
	body, err := json.Marshal(struct {
		Version string                `json:"jsonrpc"`
		ID      int                   `json:"id"`
		Method  string                `json:"method"`
		Params  sdk.CallToolParamsRaw `json:"params"`
	}{"2.0", 1, "tools/call", sdk.CallToolParamsRaw{Name: name, Arguments: arguments}})
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, r.endpoint, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header = http.Header{"Authorization": {"Bearer " + r.token}, "Content-Type": {"application/json"}, "User-Agent": {"agenthub-mcp"}}
	response, err := r.client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	var answer struct {
		Result        *sdk.CallToolResult
		Code, Message string
	}
	err = json.NewDecoder(response.Body).Decode(&answer)
	switch {
	case err == nil && answer.Result != nil:
		return answer.Result, nil
	case err == nil && answer.Code != "":
		return failed(advise(answer.Code, answer.Message)), nil
	case response.StatusCode >= http.StatusInternalServerError: // a proxy, while the hub restarts
		return nil, errors.New(response.Status)
	default:
		return failed(fmt.Sprintf("%s answered %d, and not as a hub with this tool does. Ask your user to check AGENTHUB_URL and the hub's version.",
			r.endpoint, response.StatusCode)), nil
	}
}

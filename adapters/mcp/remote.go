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
	// restartTimeout is how long a call waits for a hub that is not there.
	restartTimeout = 10 * time.Second
	retryPause     = 250 * time.Millisecond
	// callTimeout outlasts the longest waitSeconds.
	callTimeout = 80 * time.Second
)

// remote is the /mcp of a hub.
type remote struct {
	endpoint string
	token    string
	client   *http.Client
	local    localFiles
}

func newRemote(hubURL, token string) remote {
	return remote{
		endpoint: strings.TrimRight(hubURL, "/") + "/mcp", token: token, local: localFiles{hubURL, token},
		client: &http.Client{
			Timeout:       callTimeout,
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
	}
}

// call waits for a hub that is restarting, and repeats only what cannot have taken effect.
func (r remote) call(ctx context.Context, t *sdk.Tool, arguments json.RawMessage) *sdk.CallToolResult {
	readOnly := t.Annotations != nil && t.Annotations.ReadOnlyHint
	for giveUp := time.Now().Add(restartTimeout); ; {
		result, err := request[sdk.CallToolResult](ctx, r, "tools/call", sdk.CallToolParamsRaw{Name: t.Name, Arguments: arguments})
		if err == nil {
			return result
		}
		if refused, ok := errors.AsType[refusedError](err); ok {
			return failed(string(refused))
		}
		if failure, ok := errors.AsType[*net.OpError](err); !readOnly && (!ok || failure.Op != "dial") {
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

// refusedError is an answer that holds no result, worded for a model.
type refusedError string

func (e refusedError) Error() string { return string(e) }

// request makes one JSON-RPC call. Any error but a refusedError means that the hub gave no answer.
func request[Result, Params any](ctx context.Context, r remote, method string, params Params) (*Result, error) {
	body, err := json.Marshal(struct {
		Version string `json:"jsonrpc"`
		ID      int    `json:"id"`
		Method  string `json:"method"`
		Params  Params `json:"params"`
	}{"2.0", 1, method, params})
	if err != nil {
		return nil, err
	}
	post, err := http.NewRequestWithContext(ctx, http.MethodPost, r.endpoint, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	post.Header = http.Header{"Authorization": {"Bearer " + r.token}, "Content-Type": {"application/json"}, "User-Agent": {"agenthub-mcp"}}
	response, err := r.client.Do(post)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	var answer struct {
		Result        *Result
		Code, Message string
	}
	err = json.NewDecoder(response.Body).Decode(&answer)
	switch {
	case err == nil && answer.Result != nil:
		return answer.Result, nil
	case err == nil && answer.Code != "":
		return nil, refusedError(coreAdvice.explain(answer.Code, answer.Message))
	case response.StatusCode >= http.StatusInternalServerError: // a proxy, while the hub restarts
		return nil, errors.New(response.Status)
	default:
		return nil, refusedError(fmt.Sprintf("%s answered %d, and not as a hub with this tool does. Ask your user to check AGENTHUB_URL and the hub's version.",
			r.endpoint, response.StatusCode))
	}
}

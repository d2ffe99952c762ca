package a2a

import (
	"context"
	"encoding/json"

	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// envelope is what a relay needs to know of a JSON-RPC request or response.
type envelope struct {
	Version string          `json:"jsonrpc"`
	ID      json.RawMessage `json:"id"`
	Method  string          `json:"method,omitempty"`
	Error   *rpcError       `json:"error,omitempty"`
}

type rpcError struct {
	Code    int    `json:"code"`
	Message string `json:"message"`
}

// params serves both methods that the hub calls by itself: sending a message, and reading a task.
type params struct {
	Tenant        string         `json:"tenant,omitempty"`
	Message       *message       `json:"message,omitempty"`
	Configuration *configuration `json:"configuration,omitempty"`
	TaskID        string         `json:"id,omitempty"`
}

type configuration struct {
	OutputModes []string `json:"acceptedOutputModes"`
	// Blocking is 0.3's; in 1.0 it is the default.
	Blocking bool `json:"blocking,omitempty"`
}

func (c *client) call(ctx context.Context, to ports.A2ATarget, version, method string, p params) (result, error) {
	request, err := json.Marshal(struct {
		envelope
		Params params `json:"params"`
	}{envelope{Version: "2.0", ID: json.RawMessage("1"), Method: method}, p})
	if err != nil {
		return result{}, err
	}
	response, err := c.post(ctx, to, map[string]string{versionHeader: version, "Accept": jsonType}, request)
	if err != nil {
		return result{}, err
	}
	defer response.Body.Close()
	var answer struct {
		envelope
		Result *result `json:"result"`
	}
	err = c.withAnswer(ctx, response.Body, func(body []byte) error {
		switch err := json.Unmarshal(body, &answer); {
		case err == nil && answer.Error != nil:
			return workspace.ErrAgentUnreachable.Saying("The agent answered with the error %d: %.200s", answer.Error.Code, answer.Error.Message)
		case err != nil || answer.Result == nil || response.Status/100 != 2:
			return notJSONRPC(response.Status)
		default:
			return nil
		}
	})
	if err != nil {
		return result{}, err
	}
	return answer.Result.unwrapped(), nil
}

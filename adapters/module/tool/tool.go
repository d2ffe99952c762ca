// Package tool describes a module's MCP tools.
package tool

import (
	"context"
	"encoding/json"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// Set is a module's tools, with what a model should know about them.
type Set struct {
	Tools []Tool
	// Instructions is added to the server's. Clients put it in every prompt, so keep it to a line.
	Instructions string
	// Advice tells a model what to do after a failure, by the failure's code.
	Advice map[string]string
}

// Tool is one function that a model can call.
type Tool struct {
	Name        string
	Description string
	Required    []string
	Properties  Properties
	// ReadOnly also means that a call is safe to repeat.
	ReadOnly bool
	// Destructive means that a call removes something for good.
	Destructive bool
	// Run returns a JSON object. Make it with Typed.
	Run Func
}

// Func runs a tool. The server has converted each argument to the type in Properties where it could, and cuts an answer that is too long.
// A *fault.Error that it returns is shown to the model.
type Func func(c *Call, arguments json.RawMessage) (json.RawMessage, error)

// Call is one use of a tool. The tool must pass Caller to a use case, or to Authority.Require, which check the scopes.
type Call struct {
	Caller    identity.Principal
	Authority *access.Authority
	Context   context.Context
	// Waiting is the context for a long poll. It also ends when the client disconnects or the hub shuts down.
	Waiting context.Context
	// Image, if the tool sets it, is shown to the model beside the answer.
	Image *Image
}

// Image is a PNG, JPEG, GIF or WebP picture.
type Image struct {
	MediaType string
	Data      []byte
}

// NameOf returns an agent's name. For a token, or an operator of another workspace, it returns the id.
func (c *Call) NameOf(id string) string {
	if id == "" {
		return ""
	}
	agent, err := c.Authority.Agent(c.Context, c.Caller, id)
	if err != nil || agent.ID != id {
		return id
	}
	return agent.Name
}

// Typed decodes the arguments as the hub decodes any input, and encodes the answer, which must be a struct.
func Typed[Arguments, Answer any](run func(*Call, Arguments) (Answer, error)) Func {
	return func(c *Call, raw json.RawMessage) (json.RawMessage, error) {
		if string(raw) == "null" {
			raw = nil
		}
		var arguments Arguments
		if err := input.JSON(raw, &arguments); err != nil {
			return nil, err
		}
		answer, err := run(c, arguments)
		if err != nil {
			return nil, err
		}
		return wire.ModelJSON(answer), nil
	}
}

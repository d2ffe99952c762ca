package mcp

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"runtime/debug"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/tool"
)

func (s *Server) newProtocolServer() *sdk.Server {
	server := newProtocolServer(s.settings.Version, s.catalog.instructions, false)
	for _, t := range s.catalog.tools {
		server.AddTool(describe(t), func(ctx context.Context, request *sdk.CallToolRequest) (*sdk.CallToolResult, error) {
			result, err := s.call(ctx, t, request.Params.Arguments)
			if err != nil {
				failure := wire.Failure(s.logger, err, slog.String("tool", t.Name))
				return failed(s.catalog.advice.explain(failure.Code, failure.Message)), nil
			}
			return result, nil
		})
	}
	return server
}

func (s *Server) call(ctx context.Context, t tool.Tool, arguments json.RawMessage) (_ *sdk.CallToolResult, err error) {
	defer func() { // tools run outside the request's goroutine, where a panic would end the hub
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	waiting, ok := ctx.Value(waitingKey{}).(context.Context)
	if !ok {
		waiting = ctx
	}
	arguments = convertArguments(t.Properties, arguments)
	call := &tool.Call{Caller: wire.ArrivalFrom(ctx).Caller, Authority: s.authority, Context: ctx, Waiting: waiting}
	answer, err := t.Run(call, arguments)
	if err != nil {
		return nil, err
	}
	if answer, err = fitAnswer(t, arguments, answer); err != nil {
		return nil, err
	}
	result := succeeded(answer)
	if call.Image != nil {
		// Without structured content, which a client may show in place of the rest.
		result.Content, result.StructuredContent = append(result.Content, &sdk.ImageContent{MIMEType: call.Image.MediaType, Data: call.Image.Data}), nil
	}
	return result, nil
}

func succeeded(answer json.RawMessage) *sdk.CallToolResult {
	return &sdk.CallToolResult{Content: []sdk.Content{&sdk.TextContent{Text: string(answer)}}, StructuredContent: answer}
}

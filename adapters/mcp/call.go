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
			answer, err := s.call(ctx, t, request.Params.Arguments)
			if err != nil {
				failure := wire.Failure(s.logger, err, slog.String("tool", t.Name))
				return failed(s.catalog.advice.explain(failure.Code, failure.Message)), nil
			}
			return &sdk.CallToolResult{Content: []sdk.Content{&sdk.TextContent{Text: string(answer)}}, StructuredContent: answer}, nil
		})
	}
	return server
}

func (s *Server) call(ctx context.Context, t tool.Tool, arguments json.RawMessage) (_ json.RawMessage, err error) {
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
	answer, err := t.Run(&tool.Call{Caller: wire.ArrivalFrom(ctx).Caller, Authority: s.authority, Context: ctx, Waiting: waiting}, arguments)
	if err != nil {
		return nil, err
	}
	return fitAnswer(t, arguments, answer)
}

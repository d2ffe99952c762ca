// Package proposals offers the approval gate on REST, MCP and the console.
package proposals

import (
	"context"

	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/application/proposals"
)

// Module returns the feature.
func Module(service *proposals.Service) module.Module {
	return module.Module{
		Name:    "proposals",
		Routes:  routes{service}.all(),
		Tools:   tools{service}.set(),
		Console: pages{service}.section(),
		Jobs:    []func(context.Context){service.Run},
	}
}

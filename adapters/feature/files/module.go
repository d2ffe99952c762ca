// Package files offers files on REST, MCP and the console.
package files

import (
	"context"

	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/application/files"
	"github.com/agenthub-go/agenthub/application/rooms"
)

// Module returns the feature.
func Module(service *files.Service, r *rooms.Service) module.Module {
	return module.Module{
		Name:    "files",
		Missing: service.Missing(),
		Routes:  routes{service}.all(),
		Tools:   tools{service}.set(),
		Console: pages{service, r}.section(),
		Jobs:    []func(context.Context){service.Run},
	}
}

// Package locks offers locks on REST, MCP and the console.
package locks

import (
	"context"

	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/application/locks"
	"github.com/agenthub-go/agenthub/ports"
)

// Module returns the feature.
func Module(service *locks.Service, store ports.Storage) module.Module {
	feature := module.Module{
		Name:    "locks",
		Routes:  routes{service}.all(),
		Tools:   tools{service}.set(),
		Console: pages{service}.section(),
		Jobs:    []func(context.Context){service.Run},
	}
	if store.Locks == nil {
		feature.Missing = "Storage.Locks"
	}
	return feature
}

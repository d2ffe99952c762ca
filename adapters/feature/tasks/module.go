// Package tasks offers the task queue on REST, MCP and the console, and measures it.
package tasks

import (
	"context"
	"log/slog"

	"github.com/agenthub-go/agenthub/adapters/metrics"
	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/application/tasks"
	"github.com/agenthub-go/agenthub/ports"
)

// Module returns the feature.
func Module(service *tasks.Service, store ports.Storage, registry *metrics.Metrics, logger *slog.Logger) (module.Module, error) {
	feature := module.Module{
		Name:    "tasks",
		Routes:  routes{service}.all(),
		Tools:   tools{service}.set(),
		Console: pages{service}.section(),
		Jobs:    []func(context.Context){service.Run},
	}
	if store.Tasks == nil {
		feature.Missing = "Storage.Tasks"
		return feature, nil
	}
	return feature, registry.Register(&collector{service: service, logger: logger})
}

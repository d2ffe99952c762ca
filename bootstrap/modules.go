package bootstrap

import (
	"cmp"
	"log/slog"
	"slices"

	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/module"
)

// features lists the built-in features. Each provides its use cases and its Module.
var features = fx.Options(
	proposalsFeature,
	filesFeature,
	webhooksFeature,
	tasksFeature,
	locksFeature,
	rateLimitsFeature,
	peopleFeatures,
	trustsFeature,
	delegationFeature,
	roomOptions,
	Module(spaceModule),
)

// Module adds a feature to the hub. The constructor takes what it needs, as in fx.Provide,
// and returns a module.Module, or one and an error. It is called only by "agenthub serve".
func Module(constructor any) fx.Option {
	return fx.Provide(fx.Annotate(constructor, fx.ResultTags(`group:"modules"`)))
}

// modules is every feature, in the order of their names.
type modules []module.Module

type moduleGroup struct {
	fx.In

	All []module.Module `group:"modules"`
}

func sortModules(group moduleGroup) modules {
	return slices.SortedFunc(slices.Values(group.All), func(a, b module.Module) int { return cmp.Compare(a.Name, b.Name) })
}

func startModules(lifecycle fx.Lifecycle, all modules, logger *slog.Logger) {
	for _, m := range all {
		if m.Missing != "" {
			logger.Warn("a feature is off, because the store lacks a port", "feature", m.Name, "port", m.Missing)
			continue
		}
		for _, job := range m.Jobs {
			background(lifecycle, job)
		}
	}
}

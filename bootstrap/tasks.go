package bootstrap

import (
	"go.uber.org/fx"

	feature "github.com/agenthub-go/agenthub/adapters/feature/tasks"
	"github.com/agenthub-go/agenthub/application/tasks"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
)

var tasksFeature = fx.Options(
	fx.Provide(
		func(s settings.Settings) tasks.Settings {
			return tasks.Settings{Retention: s.TaskRetention, MaxOpenPerAgent: s.MaxOpenTasks}
		},
		tasks.New,
	),
	Module(feature.Module),
)

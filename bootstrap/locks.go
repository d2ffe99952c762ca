package bootstrap

import (
	"go.uber.org/fx"

	feature "github.com/agenthub-go/agenthub/adapters/feature/locks"
	"github.com/agenthub-go/agenthub/application/locks"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
)

var locksFeature = fx.Options(
	fx.Provide(
		func(s settings.Settings) locks.Settings { return locks.Settings{MaxPerAgent: s.MaxLocks} },
		locks.New,
	),
	Module(feature.Module),
)

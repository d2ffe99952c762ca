package bootstrap

import (
	"go.uber.org/fx"

	feature "github.com/agenthub-go/agenthub/adapters/feature/delegation"
	"github.com/agenthub-go/agenthub/application/delegation"
)

var delegationFeature = fx.Options(fx.Provide(delegation.New), Module(feature.Module))

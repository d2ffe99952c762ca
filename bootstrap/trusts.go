package bootstrap

import (
	"go.uber.org/fx"

	feature "github.com/agenthub-go/agenthub/adapters/feature/trusts"
	"github.com/agenthub-go/agenthub/application/trusts"
)

var trustsFeature = fx.Options(
	fx.Provide(func(base publicURL) trusts.Settings { return trusts.Settings{PublicURL: string(base)} }, trusts.New),
	Module(feature.Module),
)

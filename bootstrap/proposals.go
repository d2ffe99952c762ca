package bootstrap

import (
	"go.uber.org/fx"

	feature "github.com/agenthub-go/agenthub/adapters/feature/proposals"
	"github.com/agenthub-go/agenthub/application/proposals"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
)

var proposalsFeature = fx.Options(
	fx.Provide(
		func(s settings.Settings) proposals.Settings {
			return proposals.Settings{TTL: s.ProposalTTL, MaxOpen: s.MaxOpenProposals, Retention: s.ProposalRetention}
		},
		proposals.New,
	),
	Module(feature.Module),
)

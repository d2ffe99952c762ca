package bootstrap

import (
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/metrics"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/events"
	"github.com/agenthub-go/agenthub/application/public"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
)

// publicAPI is how outside systems ask the hub's agents and follow its events.
var publicAPI = fx.Provide(
	func(s settings.Settings, authority *access.Authority, m *metrics.Metrics) *access.PublicGate {
		for _, token := range s.StaticTokens {
			m.ExpectStaticToken(token.ID)
		}
		return access.NewPublicGate(authority, s.PublicAPI)
	},
	func(s settings.Settings) public.Settings { return public.Settings{ChatTimeout: s.ChatTimeout} },
	public.New,

	func(s settings.Settings) events.Settings { return events.Settings{Retention: s.EventRetention} },
	events.New,
)

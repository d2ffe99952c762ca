package bootstrap

import (
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/metrics"
	"github.com/agenthub-go/agenthub/adapters/webhook"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/events"
	"github.com/agenthub-go/agenthub/application/proposals"
	"github.com/agenthub-go/agenthub/application/public"
	"github.com/agenthub-go/agenthub/application/webhooks"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
	"github.com/agenthub-go/agenthub/ports"
)

// approvals is the approval gate, and the ways in which outside systems drive and follow it.
var approvals = fx.Provide(
	func(s settings.Settings) proposals.Settings { return proposals.Settings{TTL: s.ProposalTTL} },
	proposals.New,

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

	func(s settings.Settings) webhooks.Settings {
		return webhooks.Settings{Timeout: s.WebhookTimeout, Retries: s.WebhookRetries}
	},
	func(m *metrics.Metrics) ports.WebhookMetrics { return m },
	webhook.NewSender,
	webhooks.New,
	webhooks.NewDispatcher,
)

func startApprovals(lifecycle fx.Lifecycle, p *proposals.Service, e *events.Service, d *webhooks.Dispatcher) {
	background(lifecycle, p.Run)
	background(lifecycle, e.Run)
	background(lifecycle, d.Run)
}

package bootstrap

import (
	"go.uber.org/fx"

	feature "github.com/agenthub-go/agenthub/adapters/feature/webhooks"
	"github.com/agenthub-go/agenthub/adapters/metrics"
	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/adapters/webhook"
	"github.com/agenthub-go/agenthub/application/webhooks"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
	"github.com/agenthub-go/agenthub/ports"
)

var webhooksFeature = fx.Options(
	fx.Provide(
		func(s settings.Settings) webhooks.Settings {
			return webhooks.Settings{Timeout: s.WebhookTimeout, Retries: s.WebhookRetries}
		},
		func(m *metrics.Metrics) ports.WebhookMetrics { return m },
		webhook.NewSender,
		webhooks.New,
		webhooks.NewDispatcher,
	),
	Module(func(s *webhooks.Service, d *webhooks.Dispatcher) module.Module { return feature.Module(s, d.Run) }),
)

package bootstrap

import (
	"context"
	"log/slog"

	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/a2a"
	"github.com/agenthub-go/agenthub/adapters/metrics"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/limit"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/application/workspaces"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
	"github.com/agenthub-go/agenthub/ports"
)

var useCases = fx.Provide(
	metrics.New,
	func(m *metrics.Metrics) ports.Metrics { return m },

	func(store ports.Storage, bus ports.Bus, logger *slog.Logger) (*journal.Feed, error) {
		return journal.NewFeed(context.Background(), store, bus, logger)
	},
	journal.New,
	newOutbound,
	newIssuers,

	func(s settings.Settings, base publicURL) access.Settings {
		return access.Settings{Audiences: []string{string(base), string(base) + "/", string(base) + "/mcp"}, Static: s.StaticTokens}
	},
	access.New,
	func(s settings.Settings, m *metrics.Metrics) *limit.Limiter {
		return limit.New(s.Limits, s.StaticTokens, m.RateLimited)
	},

	func(s settings.Settings) agents.Settings {
		return agents.Settings{TokenStyle: s.TokenStyle, MaxAgents: s.MaxAgents}
	},
	agents.New,

	func(s settings.Settings, base publicURL) tokens.Settings {
		return tokens.Settings{
			Issuer: string(base), Algorithm: s.TokenAlgorithm,
			SessionTTL: s.SessionTTL, AccessTokenTTL: s.AccessTokenTTL, MaxPerMonth: s.MaxTokensPerMonth,
		}
	},
	tokens.New,

	rooms.New,

	func(s settings.Settings, o ports.Outbound) ports.A2A { return a2a.New(o, s.RelayTimeout) },
	func(s settings.Settings, base publicURL) workspaces.Settings {
		return workspaces.Settings{PublicURL: string(base), HeartbeatTimeout: s.HeartbeatTimeout, Static: s.StaticTokens}
	},
	workspaces.New,
)

func startUseCases(lifecycle fx.Lifecycle, feed *journal.Feed, authority *access.Authority, t *tokens.Service, r *rooms.Service, w *workspaces.Service) {
	lifecycle.Append(fx.StartHook(t.PrepareKeys))
	lifecycle.Append(fx.StartHook(w.Prepare))
	background(lifecycle, feed.Run)
	background(lifecycle, authority.Run)
	background(lifecycle, t.Run)
	background(lifecycle, r.Run)
	background(lifecycle, w.Run)
}

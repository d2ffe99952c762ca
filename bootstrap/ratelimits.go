package bootstrap

import (
	"context"

	"go.uber.org/fx"

	feature "github.com/agenthub-go/agenthub/adapters/feature/ratelimits"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/limit"
	"github.com/agenthub-go/agenthub/application/ratelimits"
	"github.com/agenthub-go/agenthub/ports"
)

var rateLimitsFeature = fx.Options(
	fx.Provide(func(store ports.Storage, a *access.Authority, feed *journal.Feed, j *journal.Journal, l *limit.Limiter) (*ratelimits.Service, error) {
		return ratelimits.New(context.Background(), store, a, feed, j, l)
	}),
	Module(feature.Module),
)

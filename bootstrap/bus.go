package bootstrap

import (
	"context"
	"fmt"
	"log/slog"

	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/bus"
	"github.com/agenthub-go/agenthub/adapters/postgres"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
	"github.com/agenthub-go/agenthub/ports"
)

func newBus(lifecycle fx.Lifecycle, s settings.Settings, r role, store ports.Storage, key masterKey, logger *slog.Logger) (ports.Bus, error) {
	switch {
	case r != asServer: // the servers' polling finds what a command changed
		return bus.NewMemory(), nil
	case s.NATSURL != "":
		nats, err := bus.NewNATS(s.NATSURL, key.fingerprint(), logger)
		if err != nil {
			return nil, fmt.Errorf("NATS_URL: %w", err)
		}
		background(lifecycle, nats.Run)
		return nats, nil
	case store.Cluster != nil:
		return openStoreBus(lifecycle, store.Cluster)
	case s.DatabaseURL != "":
		return openPostgresBus(lifecycle, s, logger)
	default:
		return bus.NewMemory(), nil
	}
}

func openStoreBus(lifecycle fx.Lifecycle, cluster ports.Cluster) (ports.Bus, error) {
	opened, closeBus, err := cluster.OpenBus()
	switch {
	case err != nil:
		return nil, fmt.Errorf("the store's bus: %w", err)
	case opened == nil: // the nodes poll the store
		return bus.NewMemory(), nil
	}
	lifecycle.Append(fx.StopHook(closeBus))
	return opened, nil
}

func openPostgresBus(lifecycle fx.Lifecycle, s settings.Settings, logger *slog.Logger) (ports.Bus, error) {
	setting, address := "DATABASE_URL", s.DatabaseURL
	if s.BusDatabaseURL != "" {
		setting, address = "AGENTHUB_BUS_DATABASE_URL", s.BusDatabaseURL
	}
	ctx, cancel := context.WithTimeout(context.Background(), startTimeout)
	defer cancel()
	pooled, err := postgres.BehindTransactionPooler(ctx, address)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", setting, err)
	}
	if pooled {
		return nil, fmt.Errorf("%s leads to a pooler in transaction mode, which LISTEN does not pass: "+
			"set AGENTHUB_BUS_DATABASE_URL to the server's own address, or set NATS_URL", setting)
	}
	notify, err := bus.NewPostgres(address, logger)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", setting, err)
	}
	background(lifecycle, notify.Run)
	return notify, nil
}

// sharePresence runs only where there can be other nodes.
func sharePresence(lifecycle fx.Lifecycle, s settings.Settings, store ports.Storage, r *rooms.Service) {
	if store.Cluster != nil || s.DatabaseURL != "" {
		background(lifecycle, r.SharePresence)
	}
}

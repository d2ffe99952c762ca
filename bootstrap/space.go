package bootstrap

import (
	"context"
	"log/slog"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/agenthub-go/agenthub/adapters/metrics"
	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/ports"
)

// spaceModule reports a full disk in the log and in a metric. /readyz asks the store by itself.
func spaceModule(store ports.Storage, m *metrics.Metrics, logger *slog.Logger) (module.Module, error) {
	full := prometheus.NewGauge(prometheus.GaugeOpts{Name: "agenthub_storage_full", Help: "1 while the database cannot write for lack of space."})
	feature := optional("reports of a full disk", "Storage.Space", store.Space != nil)
	feature.Jobs = append(feature.Jobs, func(ctx context.Context) {
		for wasFull := false; ; {
			select {
			case <-ctx.Done():
				return
			case <-time.After(time.Second):
			}
			err := store.Space.Check(ctx)
			if err != nil && !wasFull {
				full.Set(1)
				logger.Error("the database's disk is full or failing, so this node is not ready; free some space, and it recovers by itself", "error", err)
			} else if err == nil && wasFull {
				full.Set(0)
				logger.Info("the database can write again")
			}
			wasFull = err != nil
		}
	})
	return feature, m.Register(full)
}

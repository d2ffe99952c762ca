package webhooks

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/webhook"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	// lease is how long a delivery stays with a node that has died. A live one renews it.
	lease = 15 * time.Second
	// attemptsAtOnce is for each webhook and node. There is no shared pool, which slow endpoints could use up.
	attemptsAtOnce = 8
	// dueInterval bounds how late a retry is, or a delivery that another node left.
	dueInterval     = 250 * time.Millisecond
	backlogInterval = 5 * time.Second
)

// Settings configures a Dispatcher.
type Settings struct {
	// Timeout bounds one attempt.
	Timeout time.Duration
	// Retries holds the pause before each retry. After the last, a delivery is dead.
	Retries []time.Duration
}

// Dispatcher sends what is in the outbox, at least once. Every node runs one, and they share the work.
type Dispatcher struct {
	settings Settings
	store    ports.Storage
	journal  *journal.Journal
	vault    ports.Vault
	sender   ports.WebhookSender
	metrics  ports.WebhookMetrics
	logger   *slog.Logger

	running sync.WaitGroup
	mu      sync.Mutex
	// busy counts the attempts under way, by webhook.
	busy map[string]int
}

// NewDispatcher returns a dispatcher, which Run starts.
func NewDispatcher(
	settings Settings, store ports.Storage, j *journal.Journal, vault ports.Vault,
	sender ports.WebhookSender, metrics ports.WebhookMetrics, logger *slog.Logger,
) *Dispatcher {
	return &Dispatcher{
		settings: settings, store: store, journal: j, vault: vault, sender: sender, metrics: metrics, logger: logger, busy: map[string]int{},
	}
}

// Run delivers until the context ends, and then hands back the attempts that it cut short.
func (d *Dispatcher) Run(ctx context.Context) {
	d.running.Go(func() {
		every.Job{Name: "measure the webhook backlog", Interval: backlogInterval, Do: d.measure}.Run(ctx, d.logger)
	})
	every.Job{Name: "dispatch webhooks", Interval: dueInterval, Wake: d.journal.Outbox(), Do: d.dispatch}.Run(ctx, d.logger)
	d.running.Wait()
}

func (d *Dispatcher) measure(ctx context.Context) error {
	backlog, err := d.store.Deliveries.Backlog(ctx, "")
	if err == nil {
		d.metrics.WebhookBacklog(backlog)
	}
	return err
}

// claim is a delivery that is this node's to attempt.
type claim struct {
	webhook.Delivery
	to webhook.Webhook
}

func (d *Dispatcher) dispatch(ctx context.Context) error {
	due, err := d.store.Deliveries.Due(ctx, stamp.Now())
	if err != nil {
		return err
	}
	for _, webhookID := range due {
		free := attemptsAtOnce - d.addInFlight(webhookID, 0)
		if free == 0 || ctx.Err() != nil {
			continue
		}
		var claims []claim
		err := d.store.InTx(ctx, func(ctx context.Context) (err error) {
			claims, err = d.claim(ctx, webhookID, free)
			return err
		})
		if err != nil && !errors.Is(err, webhook.ErrNotFound) {
			return err
		}
		for _, c := range claims {
			d.addInFlight(webhookID, 1)
			d.running.Go(func() {
				d.deliver(ctx, c)
				d.addInFlight(webhookID, -1)
				d.journal.Outbox().Ring()
			})
		}
	}
	return nil
}

// claim also drops what was queued at the very moment when the webhook or its workspace ended.
func (d *Dispatcher) claim(ctx context.Context, webhookID string, limit int) (claims []claim, err error) {
	w, err := d.store.Webhooks.Lock(ctx, webhookID)
	if err != nil {
		return nil, err
	}
	home, err := d.store.Workspaces.Get(ctx, w.WorkspaceID)
	switch {
	case err != nil:
		return nil, err
	case home.Deleted():
		return nil, d.store.Webhooks.Delete(ctx, w.ID)
	case !w.Enabled:
		return nil, d.store.Webhooks.Disable(ctx, w.ID)
	}
	now := stamp.Now()
	deliveries, err := d.store.Deliveries.Claim(ctx, w.ID, now, now.Add(lease), limit)
	for _, delivery := range deliveries {
		claims = append(claims, claim{Delivery: delivery, to: w})
	}
	return claims, err
}

// addInFlight adds to the attempts under way for a webhook, and returns their number.
func (d *Dispatcher) addInFlight(webhookID string, by int) int {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.busy[webhookID] += by; d.busy[webhookID] == 0 {
		delete(d.busy, webhookID)
	}
	return d.busy[webhookID]
}

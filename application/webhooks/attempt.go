package webhooks

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/webhook"
	"github.com/agenthub-go/agenthub/ports"
)

var errEventPruned = fault.New(fault.NotFound, "EVENT_NOT_FOUND", "the event is no longer kept")

// deliver makes one attempt and stores its outcome. If that fails, the lease runs out and the delivery is tried again.
func (d *Dispatcher) deliver(ctx context.Context, c claim) {
	started := stamp.Now()
	stopRenewing := d.renew(ctx, c)
	answer, err := d.send(ctx, c)
	stopRenewing()
	attempt := webhook.Attempt{At: started, Took: time.Since(started), StatusCode: answer.Status, RetryAfter: answer.RetryAfter}
	switch {
	case err == nil:
		err = d.finish(ctx, c, attempt)
	case ctx.Err() != nil: // a shutdown is not the endpoint's failure
		err = d.postpone(ctx, c, 0)
	case !fault.Is(err, fault.Unavailable):
		if fault.Is(err, fault.Internal) {
			d.logger.Error("internal failure", "deliveryId", c.ID, "error", err)
		}
		attempt.Error = fault.From(err).Message
		err = d.finish(ctx, c, attempt)
	}
	if err != nil && !errors.Is(err, webhook.ErrDeliveryNotFound) {
		d.logger.Warn("a webhook attempt was not recorded and will be repeated", "deliveryId", c.ID, "error", err)
	}
}

func (d *Dispatcher) send(ctx context.Context, c claim) (answer ports.WebhookAnswer, err error) {
	e, found, err := d.store.Events.Get(ctx, c.EventID)
	if !found {
		return answer, cmp.Or[error](err, errEventPruned)
	}
	secret, err := d.vault.Open(c.to.SealedSecret, c.to.ID)
	if err != nil {
		return answer, err
	}
	ctx, cancel := context.WithTimeout(ctx, d.settings.Timeout)
	defer cancel()
	if sender, ok := d.sender.(ports.WebhookAnswerSender); ok {
		return sender.SendForAnswer(ctx, c.to.URL, string(secret), c.ID, e)
	}
	answer.Status, err = d.sender.Send(ctx, c.to.URL, string(secret), c.ID, e)
	return answer, err
}

// renew keeps the lease until stop is called, so that the lease can be short however long the timeout is.
func (d *Dispatcher) renew(ctx context.Context, c claim) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var renewing sync.WaitGroup
	renewing.Go(func() {
		for {
			select {
			case <-ctx.Done():
				return
			case <-time.After(lease / 3):
				_ = d.postpone(ctx, c, lease) // a lost lease only repeats the delivery
			}
		}
	})
	return func() { cancel(); renewing.Wait() }
}

// postpone makes a delivery that this node still holds due after a pause.
func (d *Dispatcher) postpone(ctx context.Context, c claim, pause time.Duration) error {
	return d.store.InTx(ctx, func(ctx context.Context) error {
		stored, err := d.store.Deliveries.Lock(ctx, c.ID)
		if err != nil || !stored.HeldBy(c.Turn) {
			return err
		}
		stored.NextAttemptAt = stamp.Now().Add(pause)
		return d.store.Deliveries.Update(ctx, stored)
	})
}

func (d *Dispatcher) finish(ctx context.Context, c claim, attempt webhook.Attempt) error {
	var after webhook.Delivery
	err := d.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		if attempt.Gone() {
			if err := d.disable(ctx, change, c.to.ID); err != nil {
				return err
			}
		}
		stored, err := d.store.Deliveries.Lock(ctx, c.ID)
		if err != nil {
			return err
		}
		after = stored.After(attempt, c.Turn, d.settings.Retries)
		return d.store.Deliveries.Update(ctx, after)
	})
	if err != nil {
		return err
	}
	d.metrics.WebhookAttempted(after.Status)
	if after.Status == webhook.Dead {
		d.logger.Warn("a webhook delivery is dead", "webhookId", c.to.ID, "deliveryId", c.ID, "status", attempt.StatusCode, "error", attempt.Error)
	}
	return nil
}

func (d *Dispatcher) disable(ctx context.Context, change *journal.Change, webhookID string) error {
	w, err := d.store.Webhooks.Lock(ctx, webhookID)
	if errors.Is(err, webhook.ErrNotFound) {
		return nil
	}
	if err != nil || !w.Enabled {
		return err
	}
	record(change, identity.Principal{Via: identity.ViaHub}, audit.WebhookDisabled, w, audit.Metadata{})
	return d.store.Webhooks.Disable(ctx, w.ID)
}

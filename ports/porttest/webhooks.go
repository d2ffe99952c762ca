package porttest

import (
	"context"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/webhook"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

func (f fixture) newWebhook(t *testing.T, workspaceID string, types ...string) webhook.Webhook {
	t.Helper()
	w, err := webhook.New(workspaceID, webhook.Subscription{URL: "https://example.com/?a=?0", EventTypes: types, Description: awkwardText})
	require.NoError(t, err)
	w.SealedSecret = []byte{0, 0xff, '\''}
	f.write(t, func(ctx context.Context) error { return f.Webhooks.Create(ctx, w) })
	return w
}

func (f fixture) newDeliveries(t *testing.T, w webhook.Webhook, count int) (list []webhook.Delivery) {
	t.Helper()
	for range count {
		list = append(list, webhook.NewDelivery(w, newEvent(w.WorkspaceID, event.RoomPaused)))
	}
	f.write(t, func(ctx context.Context) error { return f.Deliveries.Add(ctx, list) })
	return list
}

func (f fixture) deliveries(t *testing.T, w webhook.Webhook, status webhook.Status, limit int) []webhook.Delivery {
	t.Helper()
	list, err := f.Deliveries.List(t.Context(), w.ID, status, limit)
	require.NoError(t, err)
	return list
}

func testWebhooks(t *testing.T, f fixture) {
	home := f.newWorkspace(t)
	first, second := f.newWebhook(t, home.ID), f.newWebhook(t, home.ID, "ROOM_PAUSED", "AGENT_CREATED")
	other := f.newWebhook(t, workspace.DefaultID)
	list, err := f.Webhooks.List(t.Context(), home.ID)
	require.NoError(t, err)
	assert.Equal(t, []webhook.Webhook{first, second}, list)
	for _, w := range []webhook.Webhook{first, second, other} {
		f.newDeliveries(t, w, 2)
	}

	f.write(t, func(ctx context.Context) error { return f.Webhooks.Disable(ctx, first.ID) })
	first.Enabled = false
	assert.Equal(t, first, written(t, f, func(ctx context.Context) (webhook.Webhook, error) { return f.Webhooks.Lock(ctx, first.ID) }))
	f.write(t, func(ctx context.Context) error { return f.Webhooks.Delete(ctx, second.ID) })
	_, err = f.Webhooks.Get(t.Context(), second.ID)
	require.ErrorIs(t, err, webhook.ErrNotFound)
	assert.Len(t, f.deliveries(t, first, webhook.Dead, 9), 2)
	assert.Empty(t, f.deliveries(t, second, webhook.Pending, 9))
	assert.Len(t, f.deliveries(t, other, webhook.Pending, 9), 2)
}

func testDeliveries(t *testing.T, f fixture) {
	w, gone := f.newWebhook(t, workspace.DefaultID), webhook.Webhook{ID: "gone"}
	d := f.newDeliveries(t, w, 4)
	f.newDeliveries(t, f.newWebhook(t, workspace.DefaultID), 1)
	f.newDeliveries(t, gone, 1)
	_, err := f.Deliveries.Get(t.Context(), "missing")
	require.ErrorIs(t, err, webhook.ErrDeliveryNotFound)

	failed := webhook.Attempt{At: stamp.Now(), Took: 7 * time.Millisecond, Error: awkwardText}
	d[1], d[2] = d[1].After(failed, 0, []time.Duration{time.Hour}), d[2].After(failed, 0, nil)
	d[3] = d[3].After(webhook.Attempt{At: stamp.Now(), StatusCode: 204}, 0, nil)
	for _, changed := range d[1:] {
		f.write(t, func(ctx context.Context) error { return f.Deliveries.Update(ctx, changed) })
		assert.Equal(t, changed, written(t, f, func(ctx context.Context) (webhook.Delivery, error) { return f.Deliveries.Lock(ctx, changed.ID) }))
	}
	assert.Equal(t, []webhook.Delivery{d[3], d[2], d[1]}, f.deliveries(t, w, "", 3))
	for id, pending := range map[string]int{w.ID: 2, "": 3} {
		backlog, err := f.Deliveries.Backlog(t.Context(), id)
		require.NoError(t, err)
		assert.Equal(t, ports.Backlog{Pending: pending, Retrying: 1, Dead: 1, Oldest: d[0].CreatedAt}, backlog)
	}

	written(t, f, func(ctx context.Context) (bool, error) { return f.Deliveries.Prune(ctx, d[0].CreatedAt) })
	assert.Len(t, f.deliveries(t, w, "", 9), 4)
	assert.False(t, written(t, f, func(ctx context.Context) (bool, error) { return f.Deliveries.Prune(ctx, time.Now().Add(time.Hour)) }))
	assert.Equal(t, []webhook.Delivery{d[1], d[0]}, f.deliveries(t, w, "", 9))
	assert.Empty(t, f.deliveries(t, gone, "", 9))
}

func testDeliveryClaims(t *testing.T, f fixture) {
	w := f.newWebhook(t, workspace.DefaultID)
	f.newWebhook(t, workspace.DefaultID)
	oldest := f.newDeliveries(t, w, 11)[0]
	now := stamp.Now()
	leaseEnd := now.Add(time.Minute)
	due := func(at time.Time) []string {
		ids, err := f.Deliveries.Due(t.Context(), at)
		require.NoError(t, err)
		return ids
	}
	claim := func(ctx context.Context, limit int) ([]webhook.Delivery, error) {
		if _, err := f.Webhooks.Lock(ctx, w.ID); err != nil {
			return nil, err
		}
		return f.Deliveries.Claim(ctx, w.ID, now, leaseEnd, limit)
	}
	assert.Equal(t, []string{w.ID}, due(now))
	oldest.Turn, oldest.NextAttemptAt = 1, leaseEnd
	assert.Equal(t, []webhook.Delivery{oldest}, written(t, f, func(ctx context.Context) ([]webhook.Delivery, error) { return claim(ctx, 1) }))

	var claimed atomic.Int64
	f.race(t, 6, func(ctx context.Context, _ int) error {
		list, err := claim(ctx, 2)
		claimed.Add(int64(len(list)))
		return err
	})
	assert.EqualValues(t, 10, claimed.Load(), "each delivery goes to one claimant")
	assert.Empty(t, due(now))
	assert.Equal(t, []string{w.ID}, due(leaseEnd), "a lease that ends makes its delivery due again")
}

package webhook_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/webhook"
	"github.com/agenthub-go/agenthub/test/property"
)

func TestAWebhookWantsOnlyItsOwnWorkspacesEvents(t *testing.T) {
	hook, err := webhook.New("home", webhook.Subscription{URL: " https://example.com ", EventTypes: []string{"ROOM_PAUSED"}})
	require.NoError(t, err)
	assert.Equal(t, "https://example.com", hook.URL)
	wanted := event.Event{WorkspaceID: "home", Type: event.RoomPaused}
	assert.True(t, hook.Wants(wanted))
	assert.False(t, hook.Wants(event.Event{WorkspaceID: "other", Type: event.RoomPaused}))
	assert.False(t, hook.Wants(event.Event{WorkspaceID: "home", Type: event.AgentCreated}))
	hook.Enabled = false
	assert.False(t, hook.Wants(wanted))
}

func TestNewNamesEveryInvalidField(t *testing.T) {
	_, err := webhook.New("home", webhook.Subscription{EventTypes: []string{"room_paused"}, Description: strings.Repeat("a", 1025)})
	assert.Equal(t, []string{"description", "eventTypes", "url"}, slices.Sorted(maps.Keys(fault.From(err).Details)))
}

func TestTheFirstAttemptDecidesTheStatus(t *testing.T) {
	for code, want := range map[int]webhook.Status{
		200: webhook.Delivered, 299: webhook.Delivered, 0: webhook.Pending, 302: webhook.Pending, 500: webhook.Pending, 410: webhook.Dead,
	} {
		delivery := webhook.Delivery{Status: webhook.Pending}.After(webhook.Attempt{StatusCode: code}, 0, []time.Duration{time.Second})
		assert.Equal(t, want, delivery.Status, code)
	}
}

func TestEveryReplayGetsTheWholeRetrySchedule(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		delays := rapid.SliceOfN(rapid.SampledFrom([]time.Duration{time.Second, time.Minute, time.Hour}), 0, 20).Draw(t, "delays")
		failure := webhook.Attempt{At: stamp.Now(), Took: time.Second, StatusCode: 500}
		delivery := webhook.NewDelivery(webhook.Webhook{}, event.Event{})
		for round := 1; round <= 4; round++ {
			for _, delay := range delays {
				delivery = delivery.After(failure, delivery.Turn, delays)
				require.Equal(t, webhook.Pending, delivery.Status)
				require.Equal(t, failure.At.Add(failure.Took+delay), delivery.NextAttemptAt)
			}
			delivery = delivery.After(failure, delivery.Turn, delays)
			require.Equal(t, webhook.Dead, delivery.Status)
			require.Zero(t, delivery.NextAttemptAt)
			require.Len(t, delivery.Attempts, min(50, round*(len(delays)+1)))
			delivery = delivery.Replay(failure.At)
		}
	})
}

func TestAnOutdatedSenderOnlyAddsToTheLog(t *testing.T) {
	claimed := webhook.Delivery{Status: webhook.Pending, Turn: 1}
	replayed := claimed.Replay(stamp.Now())
	assert.True(t, claimed.HeldBy(1))
	assert.False(t, replayed.HeldBy(1))

	want := replayed
	want.Attempts = []webhook.Attempt{{StatusCode: 200}}
	assert.Equal(t, want, replayed.After(want.Attempts[0], 1, nil))
}

package webhook

import (
	"time"

	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

const (
	// maxKeptAttempts limits the attempt log of a delivery that is replayed many times.
	maxKeptAttempts = 50
	// maxRetryAfter is the longest pause that an endpoint can ask for.
	maxRetryAfter = time.Hour
)

// Status is a delivery's state. Dead means that it failed and will not be retried.
type Status string

// The statuses.
const (
	Pending   Status = "pending"
	Delivered Status = "delivered"
	Dead      Status = "dead"
)

// Delivery is one event on its way to one webhook. Its ID is the webhook-id of every attempt.
type Delivery struct {
	ID        string
	WebhookID string
	EventID   string
	EventType event.Type
	Status    Status
	// Attempts holds the latest ones, oldest first.
	Attempts []Attempt
	// Failures counts the failed attempts since it was made or replayed.
	Failures int
	// Turn is a version number that grows with each claim and replay. A sender compares it to detect that its claim is outdated.
	Turn int
	// NextAttemptAt is set while it is pending. During an attempt it is the end of the sender's lease.
	NextAttemptAt time.Time
	CreatedAt     time.Time
}

// Attempt is one request to a webhook's URL.
type Attempt struct {
	At   time.Time
	Took time.Duration
	// StatusCode is 0 if there was no answer, and then Error says why.
	StatusCode int
	Error      string
	// RetryAfter is the pause that the endpoint asked for. It is not stored.
	RetryAfter time.Duration
}

// Succeeded reports whether the endpoint took the event. A redirect is a failure.
func (a Attempt) Succeeded() bool { return a.StatusCode >= 200 && a.StatusCode < 300 }

// Gone reports whether the endpoint asked for no more events.
func (a Attempt) Gone() bool { return a.StatusCode == 410 } //nolint:usestdlibvars // the domain does not import net/http

// NewDelivery returns a delivery that is due at once.
func NewDelivery(w Webhook, e event.Event) Delivery {
	return Delivery{
		ID: stamp.NewID(), WebhookID: w.ID, EventID: e.ID, EventType: e.Type,
		Status: Pending, NextAttemptAt: e.CreatedAt, CreatedAt: e.CreatedAt,
	}
}

// HeldBy reports whether the delivery is pending, and was not claimed or replayed since the given Turn.
func (d Delivery) HeldBy(turn int) bool { return d.Status == Pending && d.Turn == turn }

// After returns the delivery with the attempt added to its log. The delivery is then delivered,
// scheduled for a retry, or dead. If turn is outdated, only the log changes.
func (d Delivery) After(attempt Attempt, turn int, retryDelays []time.Duration) Delivery {
	d.Attempts = append(d.Attempts, attempt)
	d.Attempts = d.Attempts[max(0, len(d.Attempts)-maxKeptAttempts):]
	switch {
	case d.Turn != turn:
	case attempt.Succeeded():
		d.Status, d.NextAttemptAt = Delivered, time.Time{}
	case d.Status == Pending && !attempt.Gone() && d.Failures < len(retryDelays):
		pause := max(retryDelays[d.Failures], min(attempt.RetryAfter, maxRetryAfter))
		d.Failures, d.NextAttemptAt = d.Failures+1, stamp.Round(attempt.At.Add(attempt.Took+pause))
	default:
		d.Status, d.Failures, d.NextAttemptAt = Dead, d.Failures+1, time.Time{}
	}
	return d
}

// Replay returns the delivery pending and due now, with its count of failures reset.
func (d Delivery) Replay(now time.Time) Delivery {
	d.Status, d.Failures, d.Turn, d.NextAttemptAt = Pending, 0, d.Turn+1, now
	return d
}

package metrics

import (
	"errors"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/webhook"
	"github.com/agenthub-go/agenthub/ports"
)

var (
	publicRefusals = []*fault.Error{
		identity.ErrPublicDisabled, identity.ErrPublicTokenMissing, identity.ErrPublicTokenInvalid,
		identity.ErrPublicWorkspace, identity.ErrPublicScope, identity.ErrPublicRateLimited,
	}
	attemptOutcomes = map[webhook.Status]string{webhook.Delivered: "delivered", webhook.Pending: "retry", webhook.Dead: "dead"}
)

// public holds the metrics of the public API and its webhooks.
type public struct {
	refusals *prometheus.CounterVec
	attempts *prometheus.CounterVec
	pending  prometheus.Gauge
	dead     prometheus.Gauge
	oldest   prometheus.Gauge
}

func newPublic(with promauto.Factory) public {
	p := public{
		refusals: with.NewCounterVec(prometheus.CounterOpts{
			Name: "agenthub_public_api_refusals_total", Help: "Public API calls refused, by error code and, for a static token, its id.",
		}, []string{"code", "token"}),
		attempts: with.NewCounterVec(prometheus.CounterOpts{
			Name: "agenthub_webhook_attempts_total", Help: "Webhook requests made by this node.",
		}, []string{"outcome"}),
		pending: with.NewGauge(prometheus.GaugeOpts{Name: "agenthub_webhook_backlog", Help: "Pending webhook deliveries of the whole hub."}),
		dead:    with.NewGauge(prometheus.GaugeOpts{Name: "agenthub_webhook_dead", Help: "Dead webhook deliveries that the hub still keeps."}),
		oldest: with.NewGauge(prometheus.GaugeOpts{
			Name: "agenthub_webhook_backlog_age_seconds", Help: "Age of the oldest pending webhook delivery, or 0.",
		}),
	}
	p.ExpectStaticToken("")
	for _, outcome := range attemptOutcomes {
		p.attempts.WithLabelValues(outcome)
	}
	return p
}

// ExpectStaticToken starts a token's series at zero, so that an alert sees their first increase.
func (p public) ExpectStaticToken(id string) {
	for _, refusal := range publicRefusals {
		p.refusals.WithLabelValues(refusal.Code, id)
	}
}

// PublicCallRefused counts the failure if it has one of the public API's error codes. Only
// static tokens get a label, because only their number is limited.
func (p public) PublicCallRefused(failure error, caller identity.Principal) {
	token := ""
	if caller.Via == identity.ViaStaticToken {
		token = caller.CredentialID
	}
	for _, refusal := range publicRefusals {
		if errors.Is(failure, refusal) {
			p.refusals.WithLabelValues(refusal.Code, token).Inc()
		}
	}
}

func (p public) WebhookAttempted(outcome webhook.Status) {
	p.attempts.WithLabelValues(attemptOutcomes[outcome]).Inc()
}

func (p public) WebhookBacklog(backlog ports.Backlog) {
	var age time.Duration
	if backlog.Pending > 0 {
		age = time.Since(backlog.Oldest)
	}
	p.pending.Set(float64(backlog.Pending))
	p.dead.Set(float64(backlog.Dead))
	p.oldest.Set(age.Seconds())
}

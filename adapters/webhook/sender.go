// Package webhook posts events to endpoints, signed as Standard Webhooks describes.
package webhook

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"strconv"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	// The response body is not used, but reading it, if it is short and arrives quickly, lets the connection be reused.
	drainedBytes = 16 << 10
	drainTimeout = 100 * time.Millisecond
)

type sender struct{ outbound ports.Outbound }

// NewSender returns a sender that calls through outbound.
func NewSender(outbound ports.Outbound) ports.WebhookSender { return sender{outbound} }

func (s sender) Send(ctx context.Context, url, secret, deliveryID string, e event.Event) (int, error) {
	answer, err := s.SendForAnswer(ctx, url, secret, deliveryID, e)
	return answer.Status, err
}

func (s sender) SendForAnswer(ctx context.Context, url, secret, deliveryID string, e event.Event) (ports.WebhookAnswer, error) {
	body, err := json.Marshal(wire.NewEvent(e))
	if err != nil {
		return ports.WebhookAnswer{}, err
	}
	signer, err := standardwebhooks.NewWebhook(secret)
	if err != nil {
		return ports.WebhookAnswer{}, err
	}
	now := time.Now()
	signature, err := signer.Sign(deliveryID, now, body)
	if err != nil {
		return ports.WebhookAnswer{}, err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	response, err := s.outbound.Post(ctx, ports.OutboundRequest{URL: url, Body: body, Header: map[string]string{
		"Content-Type":                          "application/json",
		standardwebhooks.HeaderWebhookID:        deliveryID,
		standardwebhooks.HeaderWebhookTimestamp: strconv.FormatInt(now.Unix(), 10),
		standardwebhooks.HeaderWebhookSignature: signature,
	}})
	if err != nil {
		return ports.WebhookAnswer{}, err
	}
	defer response.Body.Close()
	defer time.AfterFunc(drainTimeout, cancel).Stop()
	_, _ = io.CopyN(io.Discard, response.Body, drainedBytes)
	return ports.WebhookAnswer{Status: response.Status, RetryAfter: parseRetryAfter(response.Header["Retry-After"])}, nil
}

// parseRetryAfter reads seconds or a date (RFC 9110 section 10.2.3). Anything else is zero.
func parseRetryAfter(value string) time.Duration {
	if date, err := http.ParseTime(value); err == nil {
		return max(time.Until(date), 0)
	}
	seconds, _ := strconv.ParseUint(value, 10, 32) // too many digits give the largest value
	return time.Duration(seconds) * time.Second
}

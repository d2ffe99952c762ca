// Package webhook posts events to endpoints, signed as Standard Webhooks describes.
package webhook

import (
	"context"
	"encoding/json"
	"io"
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
	body, err := json.Marshal(wire.NewEvent(e))
	if err != nil {
		return 0, err
	}
	signer, err := standardwebhooks.NewWebhook(secret)
	if err != nil {
		return 0, err
	}
	now := time.Now()
	signature, err := signer.Sign(deliveryID, now, body)
	if err != nil {
		return 0, err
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
		return 0, err
	}
	defer response.Body.Close()
	defer time.AfterFunc(drainTimeout, cancel).Stop()
	_, _ = io.CopyN(io.Discard, response.Body, drainedBytes)
	return response.Status, nil
}

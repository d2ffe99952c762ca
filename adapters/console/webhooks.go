package console

import (
	"fmt"
	"slices"

	"github.com/agenthub-go/agenthub/application/webhooks"
	"github.com/agenthub-go/agenthub/domain/webhook"
)

func (s *Server) webhookList(v *visit) error {
	all, err := s.use.Webhooks.Health(v.ctx(), v.Caller, v.Workspace.ID)
	if err != nil {
		return err
	}
	return v.at("webhooks").show("webhooks", "Webhooks", struct {
		*visit
		Webhooks []webhooks.Health
	}{v, all})
}

func (s *Server) createWebhook(v *visit) error {
	created, err := s.use.Webhooks.Create(v.ctx(), v.Caller, v.Workspace.ID, webhook.Subscription{
		URL: v.Typed("url"), EventTypes: words(v.Typed("eventTypes")), Description: v.Typed("description"),
	})
	if err != nil {
		return err
	}
	v.Secret = &secret{
		Kind: "signing secret", Value: created.Secret, Advice: "Check each delivery with any Standard Webhooks library. In JavaScript:",
		Snippet: fmt.Sprintf("import { Webhook } from \"standardwebhooks\";\nconst event = new Webhook(%q).verify(rawBody, headers);", created.Secret),
	}
	return nil
}

func (s *Server) webhookPage(v *visit) error {
	all, err := s.use.Webhooks.Health(v.ctx(), v.Caller, v.Workspace.ID)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(all, func(w webhooks.Health) bool { return w.ID == v.r.PathValue("webhook") })
	if i < 0 {
		return webhook.ErrNotFound
	}
	query := webhooks.DeliveryQuery{Status: webhook.Status(v.Typed("status"))}
	deliveries, err := s.use.Webhooks.Deliveries(v.ctx(), v.Caller, v.Workspace.ID, all[i].ID, query)
	if err != nil {
		return err
	}
	return v.at("webhooks", all[i].ID).show("webhook", "Webhook", struct {
		*visit
		Webhook    webhooks.Health
		Deliveries []webhook.Delivery
	}{v, all[i], deliveries})
}

func (s *Server) deleteWebhook(v *visit) error {
	err := s.use.Webhooks.Delete(v.ctx(), v.Caller, v.Workspace.ID, v.r.PathValue("webhook"))
	return v.finish(err, v.Link("webhooks"), "The webhook is deleted.")
}

func (s *Server) replayDelivery(v *visit) error {
	delivery, err := s.use.Webhooks.Replay(v.ctx(), v.Caller, v.Workspace.ID, v.r.PathValue("webhook"), v.r.PathValue("delivery"))
	return v.finish(err, v.Link("webhooks", delivery.WebhookID), "The delivery will be tried again now.")
}

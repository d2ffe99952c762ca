package webhooks

import (
	"cmp"
	"embed"
	"fmt"
	"slices"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/webhooks"
	"github.com/agenthub-go/agenthub/domain/webhook"
)

//go:embed templates
var templates embed.FS

type pages struct{ service *webhooks.Service }

func (h pages) section() page.Section {
	return page.Section{
		Link:      page.Link{Name: "webhooks", Label: "Webhooks", AdminOnly: true, Icon: "M14 2L2 7l5 2 2 5zM7 9l7-7"},
		Templates: templates,
		Summarize: h.summarize,
		Routes: []page.Route{
			page.Get("/webhooks", h.webhookList),
			page.Post("/webhooks", h.createWebhook, h.webhookList),
			page.Get("/webhooks/{webhook}", h.webhookPage),
			page.Post("/webhooks/{webhook}/delete", h.deleteWebhook, h.webhookPage),
			page.Post("/webhooks/{webhook}/{delivery}/replay", h.replayDelivery, h.webhookPage),
		},
	}
}

func (h pages) webhookList(c *page.Context) error {
	all, err := h.service.Health(c.Ctx(), c.Caller, c.Workspace.ID)
	if err != nil {
		return err
	}
	return c.At("webhooks").Show("webhooks", "Webhooks", struct {
		*page.View
		Webhooks []webhooks.Health
	}{c.View, all})
}

func (h pages) createWebhook(c *page.Context) error {
	created, err := h.service.Create(c.Ctx(), c.Caller, c.Workspace.ID, webhook.Subscription{
		URL: c.Typed("url"), EventTypes: page.Words(c.Typed("eventTypes")), Description: c.Typed("description"),
	})
	if err != nil {
		return err
	}
	c.Secret = &page.Secret{
		Kind: "signing secret", Value: created.Secret, Advice: "Check each delivery with any Standard Webhooks library. In JavaScript:",
		Snippet: fmt.Sprintf("import { Webhook } from \"standardwebhooks\";\nconst event = new Webhook(%q).verify(rawBody, headers);", created.Secret),
	}
	return nil
}

func (h pages) webhookPage(c *page.Context) error {
	all, err := h.service.Health(c.Ctx(), c.Caller, c.Workspace.ID)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(all, func(w webhooks.Health) bool { return w.ID == c.Param("webhook") })
	if i < 0 {
		return webhook.ErrNotFound
	}
	query := webhooks.DeliveryQuery{Status: webhook.Status(c.Typed("status"))}
	deliveries, err := h.service.Deliveries(c.Ctx(), c.Caller, c.Workspace.ID, all[i].ID, query)
	if err != nil {
		return err
	}
	return c.At("webhooks", all[i].ID).Show("webhook", "Webhook", struct {
		*page.View
		Webhook    webhooks.Health
		Deliveries []webhook.Delivery
	}{c.View, all[i], deliveries})
}

func (h pages) deleteWebhook(c *page.Context) error {
	err := h.service.Delete(c.Ctx(), c.Caller, c.Workspace.ID, c.Param("webhook"))
	return c.Finish(err, c.Link("webhooks"), "The webhook is deleted.")
}

func (h pages) replayDelivery(c *page.Context) error {
	delivery, err := h.service.Replay(c.Ctx(), c.Caller, c.Workspace.ID, c.Param("webhook"), c.Param("delivery"))
	return c.Finish(err, c.Link("webhooks", delivery.WebhookID), "The delivery will be tried again now.")
}

func (h pages) summarize(c *page.Context) (page.Summary, error) {
	if !c.Admin() {
		return page.Summary{}, nil
	}
	all, err := h.service.Health(c.Ctx(), c.Caller, c.Workspace.ID)
	summary := page.Summary{Label: "Failing webhooks", Link: c.Link("webhooks"), Alarm: true}
	for _, w := range all {
		if !w.Failing() {
			continue
		}
		item := page.Item{Title: cmp.Or(w.Description, w.URL), Note: "Events are not reaching this webhook", Link: c.Link("webhooks", w.ID), Status: "failing"}
		if !w.Enabled {
			item.Status = "disabled"
		}
		summary.Items = append(summary.Items, item)
	}
	summary.Count = len(summary.Items)
	return summary, err
}

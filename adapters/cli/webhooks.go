package cli

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

var (
	webhookRows = view[client.Webhook]{
		[]string{"ID", "URL", "State", "Events", "Description"},
		func(w client.Webhook) []string {
			events := cmp.Or(strings.Join(w.EventTypes, " "), "all")
			return []string{w.ID, w.URL, pick(w.Enabled, "enabled", "disabled"), events, truncate(w.Description)}
		},
	}
	webhookSecret = view[client.Webhook]{
		[]string{"ID", "URL", "Signing secret"},
		func(w client.Webhook) []string { return []string{w.ID, w.URL, w.Secret} },
	}
	deliveryRows = view[client.Delivery]{
		[]string{"ID", "Event", "Status", "Attempts", "Last answer", "Next attempt"},
		func(d client.Delivery) []string {
			var answer string
			if len(d.Attempts) > 0 {
				last := d.Attempts[len(d.Attempts)-1]
				answer = pick(last.StatusCode != 0, fmt.Sprint(last.StatusCode), truncate(last.Error))
			}
			return []string{d.ID, d.EventType, d.Status, fmt.Sprint(len(d.Attempts)), answer, formatTime(d.NextAttemptAt)}
		},
	}
)

func webhooksCommand() *cobra.Command {
	return group("webhooks", "List, create and delete webhooks, and replay deliveries", listWebhooks,
		createWebhook(), listDeliveries(), replayDelivery(), deleteWebhook())
}

func listWebhooks() *cobra.Command {
	return workspaceCommand("list", "List webhooks", "agenthub webhooks list", func(ctx context.Context, c *call, workspaceID string) error {
		return webhookRows.listPrinter(c, "No webhooks yet. Create one with 'agenthub webhooks create URL'.")(c.hub.Webhooks(ctx, workspaceID))
	})
}

func createWebhook() *cobra.Command {
	var webhook client.NewWebhook
	cmd := workspaceCommand("create URL", "Have events posted to a URL", "agenthub webhooks create https://example.com/hook --event PROPOSAL_VALIDATED",
		func(ctx context.Context, c *call, workspaceID string) error {
			webhook.URL = c.args[0]
			created, err := c.hub.CreateWebhook(ctx, workspaceID, webhook)
			if err == nil {
				c.note(shownOnce)
			}
			return webhookSecret.itemPrinter(c)(created, err)
		})
	cmd.Flags().StringSliceVar(&webhook.EventTypes, "event", nil, "only events of this type (repeatable; default all)")
	cmd.Flags().StringVar(&webhook.Description, "description", "", "what it is for")
	return cmd
}

func listDeliveries() *cobra.Command {
	var query client.DeliveryQuery
	cmd := workspaceCommand("deliveries WEBHOOK", "List a webhook's latest deliveries", "agenthub webhooks deliveries $WEBHOOK --status dead",
		func(ctx context.Context, c *call, workspaceID string) error {
			return deliveryRows.listPrinter(c, "No deliveries found.")(c.hub.Deliveries(ctx, workspaceID, c.args[0], query))
		})
	choiceFlag(cmd, &query.Status, "status", "only with this status", "pending", "delivered", "dead")
	cmd.Flags().IntVar(&query.Limit, "limit", 50, "how many to show")
	return cmd
}

func replayDelivery() *cobra.Command {
	return workspaceCommand("replay DELIVERY", "Try a delivery again", "agenthub webhooks replay $DELIVERY",
		func(ctx context.Context, c *call, workspaceID string) error {
			return deliveryRows.itemPrinter(c)(c.hub.ReplayDelivery(ctx, workspaceID, c.args[0]))
		})
}

func deleteWebhook() *cobra.Command {
	return workspaceCommand("delete WEBHOOK", "Delete a webhook", "agenthub webhooks delete $WEBHOOK",
		func(ctx context.Context, c *call, workspaceID string) error {
			return c.done(c.hub.DeleteWebhook(ctx, workspaceID, c.args[0]), "Deleted %s.", c.args[0])
		})
}

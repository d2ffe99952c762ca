// Package webhooks holds the use cases of subscribing to events, and delivers them.
// Each use case needs a token of the workspace with agent:command, or else an
// admin: with admin:read to look, and with admin:write to change.
package webhooks

import (
	"context"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/webhook"
	"github.com/agenthub-go/agenthub/ports"
)

// Service is every use case about webhooks.
type Service struct {
	store    ports.Storage
	gate     *access.PublicGate
	journal  *journal.Journal
	vault    ports.Vault
	outbound ports.Outbound
}

// New returns the webhook use cases.
func New(store ports.Storage, gate *access.PublicGate, j *journal.Journal, vault ports.Vault, outbound ports.Outbound) *Service {
	s := &Service{store: store, gate: gate, journal: j, vault: vault, outbound: outbound}
	j.AddCleanup(journal.Cleanup{WorkspaceDeleted: s.deleteAll})
	return s
}

// Created is a new webhook with its secret, which is never shown again.
type Created struct {
	webhook.Webhook
	Secret string
}

// Create subscribes a URL to the workspace's events from now on.
func (s *Service) Create(ctx context.Context, caller identity.Principal, workspaceID string, subscription webhook.Subscription) (Created, error) {
	workspaceID, err := s.gate.AdmitOrAdmin(ctx, caller, workspaceID, identity.AdminWrite)
	if err != nil {
		return Created{}, err
	}
	w, err := webhook.New(workspaceID, subscription)
	if err != nil {
		return Created{}, err
	}
	if err := s.outbound.Check(ctx, w.URL); err != nil {
		return Created{}, err
	}
	secret := webhook.NewSecret()
	w.SealedSecret = s.vault.Seal([]byte(secret), w.ID)
	return Created{Webhook: w, Secret: secret}, s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		if err := s.store.Workspaces.Lock(ctx, workspaceID); err != nil {
			return err
		}
		present, err := s.store.Webhooks.List(ctx, workspaceID)
		if err != nil {
			return err
		}
		if len(present) >= webhook.MaxPerWorkspace {
			return webhook.ErrTooMany
		}
		record(change, caller, audit.WebhookCreated, w, audit.Metadata{})
		return s.store.Webhooks.Create(ctx, w)
	})
}

// List returns the workspace's webhooks, oldest first.
func (s *Service) List(ctx context.Context, caller identity.Principal, workspaceID string) ([]webhook.Webhook, error) {
	workspaceID, err := s.gate.AdmitOrAdmin(ctx, caller, workspaceID, identity.AdminRead)
	if err != nil {
		return nil, err
	}
	return s.store.Webhooks.List(ctx, workspaceID)
}

// Delete removes a webhook. What was still to be delivered to it is dropped.
func (s *Service) Delete(ctx context.Context, caller identity.Principal, workspaceID, id string) error {
	workspaceID, err := s.gate.AdmitOrAdmin(ctx, caller, workspaceID, identity.AdminWrite)
	if err != nil {
		return err
	}
	return s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		w, err := find(ctx, s.store.Webhooks.Lock, workspaceID, id)
		if err != nil {
			return err
		}
		record(change, caller, audit.WebhookDeleted, w, audit.Metadata{})
		return s.store.Webhooks.Delete(ctx, w.ID)
	})
}

// find loads one of a workspace's webhooks.
func find(ctx context.Context, load func(context.Context, string) (webhook.Webhook, error), workspaceID, id string) (webhook.Webhook, error) {
	w, err := load(ctx, stamp.Canonical(id))
	if err == nil && w.WorkspaceID != workspaceID {
		return webhook.Webhook{}, webhook.ErrNotFound
	}
	return w, err
}

// record leaves out the URL, which often holds a secret.
func record(change *journal.Change, actor identity.Principal, action audit.Action, w webhook.Webhook, metadata audit.Metadata) {
	metadata["webhookId"] = w.ID
	change.Audit(actor, audit.Entry{Action: action, WorkspaceID: w.WorkspaceID, Metadata: metadata})
}

// deleteAll runs as the workspace is deleted, so that the events of emptying it are sent nowhere.
func (s *Service) deleteAll(ctx context.Context, change *journal.Change, actor identity.Principal, workspaceID string) error {
	webhooks, err := s.store.Webhooks.List(ctx, workspaceID)
	if err != nil {
		return err
	}
	for _, w := range webhooks {
		if err := s.store.Webhooks.Delete(ctx, w.ID); err != nil {
			return err
		}
		change.Audit(actor, audit.Entry{Action: audit.WebhookDeleted, WorkspaceID: workspaceID, Metadata: audit.Metadata{"webhookId": w.ID}})
	}
	return nil
}

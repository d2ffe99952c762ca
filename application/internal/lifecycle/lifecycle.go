// Package lifecycle holds the steps in the life of an agent or credential that
// several use cases share, each with its records. All run inside a journal's
// transaction, with the workspace locked and the actor already authorized.
package lifecycle

import (
	"context"
	"strings"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

type agentPayload struct {
	AgentID string          `json:"agentId"`
	Name    string          `json:"name"`
	Role    identity.Role   `json:"role"`
	Status  identity.Status `json:"status"`
}

// Created records an agent that has just been stored.
func Created(change *journal.Change, actor identity.Principal, agent identity.Agent) {
	metadata := audit.Metadata{"name": agent.Name, "role": string(agent.Role)}
	if agent.IsPerson() {
		metadata["kind"] = string(identity.KindPerson)
	}
	record(change, actor, agent, audit.AgentCreated, event.AgentCreated, metadata)
}

// Update stores an agent in which the named fields have changed. Decommissioning revokes its credentials.
func Update(ctx context.Context, store ports.Storage, change *journal.Change, actor identity.Principal, agent identity.Agent, fields []string) error {
	if err := store.Agents.Update(ctx, agent); err != nil {
		return err
	}
	change.Notify(ports.AgentChanged, agent.ID)
	var others []string
	for _, field := range fields {
		if field != "status" {
			others = append(others, field)
		}
	}
	if len(others) > 0 {
		metadata := audit.Metadata{"fields": strings.Join(others, " "), "role": string(agent.Role)}
		record(change, actor, agent, audit.AgentUpdated, event.AgentUpdated, metadata)
	}
	if len(others) == len(fields) {
		return nil
	}
	switch agent.Status {
	case identity.Active:
		record(change, actor, agent, audit.AgentReactivated, event.AgentReactivated, nil)
	case identity.Suspended:
		record(change, actor, agent, audit.AgentSuspended, event.AgentSuspended, nil)
		return change.AgentStopped(ctx, actor, agent)
	case identity.Decommissioned:
		record(change, actor, agent, audit.AgentDecommissioned, event.AgentDecommissioned, nil)
		if err := change.AgentStopped(ctx, actor, agent); err != nil {
			return err
		}
		return RevokeAll(ctx, store, change, actor, ports.CredentialFilter{WorkspaceID: agent.WorkspaceID, AgentID: agent.ID})
	}
	return nil
}

func record(change *journal.Change, actor identity.Principal, agent identity.Agent, action audit.Action, kind event.Type, metadata audit.Metadata) {
	change.Audit(actor, audit.Entry{Action: action, WorkspaceID: agent.WorkspaceID, AgentID: agent.ID, Metadata: metadata})
	change.Emit(actor, event.Event{WorkspaceID: agent.WorkspaceID, Type: kind, EntityType: "agent", EntityID: agent.ID},
		agentPayload{AgentID: agent.ID, Name: agent.Name, Role: agent.Role, Status: agent.Status})
}

// AuditCredential records something done to a credential.
func AuditCredential(change *journal.Change, actor identity.Principal, action audit.Action, c identity.Credential) {
	metadata := audit.Metadata{"credentialId": c.ID, "kind": string(c.Kind)}
	if c.Limits.Scopes != 0 {
		metadata["scope"] = c.Limits.Scopes.String()
	}
	if c.Prefix != "" {
		metadata["prefix"] = c.Prefix
	}
	change.Audit(actor, audit.Entry{Action: action, WorkspaceID: c.WorkspaceID, AgentID: c.AgentID, Metadata: metadata})
}

// Revoke ends a credential, and with it every JWT and socket made from it.
func Revoke(ctx context.Context, store ports.Storage, change *journal.Change, actor identity.Principal, c identity.Credential) error {
	c.RevokedAt = stamp.Now()
	AuditCredential(change, actor, audit.CredentialRevoked, c)
	change.Notify(ports.CredentialChanged, c.ID)
	if err := store.Credentials.Update(ctx, c); err != nil {
		return err
	}
	return change.CredentialRevoked(ctx, actor, c)
}

// RevokeAll revokes the matching credentials that are not revoked yet.
func RevokeAll(ctx context.Context, store ports.Storage, change *journal.Change, actor identity.Principal, filter ports.CredentialFilter) error {
	filter.Revoked = new(false)
	credentials, _, err := store.Credentials.List(ctx, filter, ports.Page{})
	if err != nil {
		return err
	}
	for _, credential := range credentials {
		if err := Revoke(ctx, store, change, actor, credential); err != nil {
			return err
		}
	}
	return nil
}

// CheckCanHoldCredential refuses an agent that is built in or not active.
func CheckCanHoldCredential(agent identity.Agent) error {
	if agent.BuiltIn() {
		return identity.ErrBuiltIn
	}
	if agent.Status != identity.Active {
		return identity.ErrAgentNotActive.Saying("The agent is %s, so it cannot be given a credential", agent.Status)
	}
	return nil
}

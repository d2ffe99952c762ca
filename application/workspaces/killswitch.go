package workspaces

import (
	"cmp"
	"context"
	"strconv"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

type killSwitchPayload struct {
	Enabled bool `json:"enabled"`
	// Scope says whose switch it is: "workspace" or "hub".
	Scope      string `json:"scope"`
	ByOperator bool   `json:"byOperator"`
}

// KillSwitch reads a workspace's own switch, whatever the hub's says. It needs admin:read.
func (s *Service) KillSwitch(ctx context.Context, caller identity.Principal, id string) (workspace.KillSwitch, error) {
	_, w, err := s.authorize(ctx, caller, identity.AdminRead, id)
	if err != nil {
		return workspace.KillSwitch{}, err
	}
	return s.store.KillSwitches.Get(ctx, w.ID)
}

// SetKillSwitch stops a workspace's agents, or enables them again. It needs admin:write, and an operator to lift an operator's stop.
func (s *Service) SetKillSwitch(ctx context.Context, caller identity.Principal, id string, enabled *bool) (workspace.KillSwitch, error) {
	caller, w, err := s.authorize(ctx, caller, identity.AdminWrite, id)
	if err != nil {
		return workspace.KillSwitch{}, err
	}
	return s.setSwitch(ctx, caller, w.ID, enabled)
}

// HubKillSwitch reads the switch that covers every workspace. It needs an operator with admin:read.
func (s *Service) HubKillSwitch(ctx context.Context, caller identity.Principal) (workspace.KillSwitch, error) {
	if _, err := s.operator(ctx, caller, identity.AdminRead); err != nil {
		return workspace.KillSwitch{}, err
	}
	return s.store.KillSwitches.Get(ctx, workspace.Everywhere)
}

// SetHubKillSwitch is SetKillSwitch for every workspace, and leaves their own switches as they are. It needs an operator with admin:write.
func (s *Service) SetHubKillSwitch(ctx context.Context, caller identity.Principal, enabled *bool) (workspace.KillSwitch, error) {
	caller, err := s.operator(ctx, caller, identity.AdminWrite)
	if err != nil {
		return workspace.KillSwitch{}, err
	}
	return s.setSwitch(ctx, caller, workspace.Everywhere, enabled)
}

func (s *Service) setSwitch(ctx context.Context, caller identity.Principal, id string, enabled *bool) (after workspace.KillSwitch, err error) {
	if enabled == nil {
		return after, fault.Field("enabled", "is required: false stops the agents, and true lets them run")
	}
	home, scope := cmp.Or(id, workspace.DefaultID), "workspace"
	if id == workspace.Everywhere {
		scope = "hub"
	}
	err = s.change(ctx, caller, home, func(ctx context.Context, change *journal.Change) error {
		before, err := s.store.KillSwitches.Get(ctx, id)
		if err != nil {
			return err
		}
		var allowed bool
		if after, allowed = before.Set(!*enabled, caller.AgentID, caller.IsOperator()); !allowed {
			return identity.ErrForbidden.Saying("An operator stopped this workspace, so only an operator can lift the stop")
		}
		metadata := audit.Metadata{"enabled": strconv.FormatBool(*enabled), "scope": scope}
		change.Audit(caller, audit.Entry{Action: audit.KillSwitchChanged, WorkspaceID: home, Metadata: metadata})
		change.Notify(ports.KillSwitchChanged, id)
		if err := s.store.KillSwitches.Put(ctx, after); err != nil || before.Stopped == after.Stopped {
			return err
		}
		return s.announce(ctx, change, caller, id, killSwitchPayload{Enabled: *enabled, Scope: scope, ByOperator: after.ByOperator})
	})
	return after, err
}

// announce tells each workspace that the switch covers.
func (s *Service) announce(ctx context.Context, change *journal.Change, actor identity.Principal, id string, payload killSwitchPayload) (err error) {
	covered := []workspace.Workspace{{ID: id}}
	if id == workspace.Everywhere {
		covered, err = s.store.Workspaces.List(ctx)
	}
	for _, w := range covered {
		change.Emit(actor, event.Event{WorkspaceID: w.ID, Type: event.KillSwitchChanged, EntityType: "workspace", EntityID: w.ID}, payload)
	}
	return err
}

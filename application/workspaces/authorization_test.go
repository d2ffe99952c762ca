package workspaces_test

import (
	"context"
	"testing"

	"github.com/agenthub-go/agenthub/application/internal/apptest"
	"github.com/agenthub-go/agenthub/application/workspaces"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

func newService(w *apptest.World) *workspaces.Service {
	return workspaces.New(workspaces.Settings{}, w.Store, w.Authority, w.Journal, nil, nil, nil, w.Logger)
}

func TestWhoMayLiftAStop(t *testing.T) {
	lift := func(byOperator bool) func(context.Context, *apptest.World, identity.Principal) error {
		return func(ctx context.Context, w *apptest.World, caller identity.Principal) error {
			w.KillSwitches[apptest.Home] = workspace.KillSwitch{WorkspaceID: apptest.Home, Stopped: true, ByOperator: byOperator}
			_, err := newService(w).SetKillSwitch(ctx, caller, apptest.Home, new(true))
			return err
		}
	}
	apptest.Check(t, lift(false), map[string]apptest.Case{
		"an admin":                  {Caller: apptest.Admin},
		"without admin:write":       {Caller: apptest.Without(apptest.Admin, identity.AdminWrite), Want: identity.ErrInsufficientScope},
		"a stopped agent":           {Caller: apptest.Ada, Want: workspace.ErrKilled},
		"another workspace's admin": {Caller: apptest.OtherAdmin, Want: workspace.ErrNotFound},
	})
	apptest.Check(t, lift(true), map[string]apptest.Case{
		"an operator's stop, by an operator": {Caller: apptest.Operator},
		"an operator's stop, by an admin":    {Caller: apptest.Admin, Want: identity.ErrForbidden},
	})
}

func TestOnlyAnOperatorMayStopTheHub(t *testing.T) {
	apptest.Check(t, func(ctx context.Context, w *apptest.World, caller identity.Principal) error {
		_, err := newService(w).SetHubKillSwitch(ctx, caller, new(false))
		return err
	}, map[string]apptest.Case{
		"an operator":         {Caller: apptest.Operator},
		"without admin:write": {Caller: apptest.Without(apptest.Operator, identity.AdminWrite), Want: identity.ErrInsufficientScope},
		"an admin":            {Caller: apptest.Admin, Want: identity.ErrForbidden},
		"an agent":            {Caller: apptest.Ada, Want: identity.ErrForbidden},
	})
}

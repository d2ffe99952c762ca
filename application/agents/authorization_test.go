package agents_test

import (
	"context"
	"testing"
	"time"

	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/application/internal/apptest"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

func newService(w *apptest.World) *agents.Service {
	return agents.New(agents.Settings{}, w.Store, w.Authority, w.Journal, nil)
}

var narrowAdmin = apptest.Without(apptest.Admin, identity.AdminWrite)

func TestWhoMayRegister(t *testing.T) {
	register := func(role identity.Role) func(context.Context, *apptest.World, identity.Principal) error {
		return func(ctx context.Context, w *apptest.World, caller identity.Principal) error {
			_, err := newService(w).Register(ctx, caller, apptest.Home, identity.Registration{Name: "new", DisplayName: "New", Role: role})
			return err
		}
	}
	apptest.Check(t, register(identity.RoleAgent), map[string]apptest.Case{
		"an admin with agents:write": {Caller: narrowAdmin},
		"an operator":                {Caller: apptest.Operator},
		"an agent":                   {Caller: apptest.Ada, Want: identity.ErrForbidden},
		"another workspace's admin":  {Caller: apptest.OtherAdmin, Want: workspace.ErrNotFound},
	})
	apptest.Check(t, register(identity.RoleAdmin), map[string]apptest.Case{
		"an admin, with admin:write":    {Caller: apptest.Admin},
		"an admin, without admin:write": {Caller: narrowAdmin, Want: identity.ErrInsufficientScope},
	})
}

func update(target identity.Principal, change identity.Update) func(context.Context, *apptest.World, identity.Principal) error {
	return func(ctx context.Context, w *apptest.World, caller identity.Principal) error {
		_, err := newService(w).Update(ctx, caller, target.AgentID, change)
		return err
	}
}

func TestWhoMayUpdate(t *testing.T) {
	apptest.Check(t, update(apptest.Ada, identity.Update{Owner: new("ops")}), map[string]apptest.Case{
		"the agent itself":          {Caller: apptest.Ada},
		"an admin":                  {Caller: narrowAdmin},
		"another agent":             {Caller: apptest.Bob, Want: identity.ErrForbidden},
		"another workspace's admin": {Caller: apptest.OtherAdmin, Want: identity.ErrAgentNotFound},
	})
	apptest.Check(t, update(apptest.Ada, identity.Update{Capabilities: []string{"mail:send"}}), map[string]apptest.Case{
		"its own capabilities": {Caller: apptest.Ada, Want: identity.ErrForbidden},
	})
	apptest.Check(t, update(apptest.Ada, identity.Update{Role: new(identity.RoleAdmin)}), map[string]apptest.Case{
		"promoting, with admin:write":    {Caller: apptest.Admin},
		"promoting, without admin:write": {Caller: narrowAdmin, Want: identity.ErrInsufficientScope},
		"promoting oneself":              {Caller: apptest.Ada, Want: identity.ErrForbidden},
	})
	apptest.Check(t, update(apptest.Operator, identity.Update{Status: new(identity.Suspended)}), map[string]apptest.Case{
		"suspending the last operator": {Caller: apptest.Operator, Want: identity.ErrLastAdmin},
	})
}

func TestANarrowTokenCannotCreateAnAdminsSecret(t *testing.T) {
	apptest.Check(t, func(ctx context.Context, w *apptest.World, caller identity.Principal) error {
		_, err := newService(w).CreateSecret(ctx, caller, apptest.Admin.AgentID, time.Time{})
		return err
	}, map[string]apptest.Case{
		"with admin:write":    {Caller: apptest.Admin},
		"without admin:write": {Caller: narrowAdmin, Want: identity.ErrInsufficientScope},
		"an agent":            {Caller: apptest.Ada, Want: identity.ErrForbidden},
	})
}

func TestASecretCanBeRevokedDuringAStop(t *testing.T) {
	apptest.Check(t, func(ctx context.Context, w *apptest.World, caller identity.Principal) error {
		w.Stop(apptest.Home)
		return newService(w).RevokeSecret(ctx, caller, apptest.Ada.AgentID, apptest.Ada.CredentialID)
	}, map[string]apptest.Case{
		"its agent":                 {Caller: apptest.Ada},
		"an admin":                  {Caller: apptest.Admin},
		"another agent":             {Caller: apptest.Bob, Want: identity.ErrForbidden},
		"another workspace's admin": {Caller: apptest.OtherAdmin, Want: identity.ErrAgentNotFound},
	})
}

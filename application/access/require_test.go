package access_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/apptest"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

func TestRequireChecksWhatIsStoredNow(t *testing.T) {
	past, ada := time.Now().Add(-time.Hour), apptest.Ada
	ada.JWT = identity.JWT{ID: "jwt", KeyID: "key", ExpiresAt: past} // as on a socket that has been open for a long time
	credential := func(c identity.Credential) func(*apptest.World) {
		return func(w *apptest.World) { w.Credentials[ada.CredentialID] = c }
	}
	status := func(s identity.Status) func(*apptest.World) {
		return func(w *apptest.World) { w.Agents[ada.AgentID] = identity.Agent{Status: s} }
	}
	for name, c := range map[string]struct {
		change func(*apptest.World)
		want   error
	}{
		"another workspace is stopped": {func(w *apptest.World) { w.Stop("other") }, nil},
		"its workspace is stopped":     {func(w *apptest.World) { w.Stop(apptest.Home) }, workspace.ErrKilled},
		"the hub is stopped":           {func(w *apptest.World) { w.Stop(workspace.Everywhere) }, workspace.ErrKilled},
		"its workspace is deleted":     {func(w *apptest.World) { w.Workspaces[apptest.Home] = workspace.Workspace{DeletedAt: past} }, identity.ErrUnauthenticated},
		"its JWT is revoked":           {func(w *apptest.World) { w.Revoked["jwt"] = true }, identity.ErrUnauthenticated},
		"the signing key is revoked":   {func(w *apptest.World) { w.Revoked["key"] = true }, identity.ErrUnauthenticated},
		"its credential is unknown":    {func(w *apptest.World) { clear(w.Credentials) }, identity.ErrUnauthenticated},
		"its credential is revoked":    {credential(identity.Credential{RevokedAt: past}), identity.ErrUnauthenticated},
		"its credential has expired":   {credential(identity.Credential{ExpiresAt: past}), identity.ErrUnauthenticated},
		"its secret was rotated":       {credential(identity.Credential{Generation: 1}), identity.ErrUnauthenticated},
		"it is suspended":              {status(identity.Suspended), identity.ErrUnauthenticated},
		"it is decommissioned":         {status(identity.Decommissioned), identity.ErrUnauthenticated},
	} {
		w := apptest.New(t)
		c.change(w)
		_, err := w.Authority.Require(t.Context(), ada, identity.MessagesRead)
		assert.ErrorIs(t, err, c.want, name)
	}
}

func TestTheStoredRoleCountsAndOnlyAdminsPassAStop(t *testing.T) {
	demoted := apptest.Ada
	demoted.Role = identity.RoleAdmin
	apptest.Check(t, func(ctx context.Context, w *apptest.World, caller identity.Principal) error {
		w.Stop(apptest.Home)
		_, err := w.Authority.Require(ctx, caller, identity.AdminRead)
		return err
	}, map[string]apptest.Case{
		"an admin":                   {Caller: apptest.Admin},
		"an admin without the scope": {Caller: apptest.Without(apptest.Admin, identity.AdminRead), Want: identity.ErrInsufficientScope},
		"a former admin":             {Caller: demoted, Want: workspace.ErrKilled},
		"nobody":                     {Caller: identity.Principal{WorkspaceID: apptest.Home}, Want: identity.ErrUnauthenticated},
	})
}

func TestThePublicAPI(t *testing.T) {
	static := identity.Principal{Via: identity.ViaStaticToken, WorkspaceID: apptest.Home, CredentialID: "static", Granted: identity.PublicScopes}
	foreign := static
	foreign.WorkspaceID = "other"
	admit := func(enabled bool) func(context.Context, *apptest.World, identity.Principal) error {
		return func(ctx context.Context, w *apptest.World, caller identity.Principal) error {
			_, err := access.NewPublicGate(w.Authority, enabled).AdmitOrAdmin(ctx, caller, apptest.Home, identity.AdminRead)
			return err
		}
	}
	apptest.Check(t, admit(true), map[string]apptest.Case{
		"a static token":            {Caller: static},
		"a token without the scope": {Caller: apptest.Without(static, identity.AgentCommand), Want: identity.ErrPublicScope},
		"another workspace's token": {Caller: foreign, Want: identity.ErrPublicWorkspace},
		"another workspace's admin": {Caller: apptest.OtherAdmin, Want: identity.ErrPublicWorkspace},
		"an agent":                  {Caller: apptest.Ada, Want: identity.ErrPublicTokenInvalid},
	})
	apptest.Check(t, admit(false), map[string]apptest.Case{
		"a static token while it is off": {Caller: static, Want: identity.ErrPublicDisabled},
		"an admin while it is off":       {Caller: apptest.Admin},
	})
}

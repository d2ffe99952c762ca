package identity_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/test/property"
)

var anyScopes = rapid.Map(rapid.Uint32(), func(bits uint32) identity.Scopes {
	return identity.Scopes(bits) & (identity.AdminScopes | identity.PublicScopes | identity.WorkspaceSelf)
})

func TestScopesSurviveBeingWrittenAndRead(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		scopes := anyScopes.Draw(t, "scopes")
		parsed, unknown := identity.ParseScopes(scopes.String() + "  root")
		assert.Equal(t, scopes, parsed)
		assert.Equal(t, []string{"root"}, unknown)
	})
}

func TestAGrantGivesReadOrWriteScopes(t *testing.T) {
	read, write := identity.Grant{Narrowed: true, Read: new(true)}.Scopes(), identity.Grant{Narrowed: true, Read: new(false), Write: new(true)}.Scopes()
	for _, name := range read.Names() {
		assert.True(t, strings.HasSuffix(name, ":read"), name)
	}
	assert.NotContains(t, write.String(), ":read")
	assert.Equal(t, identity.AdminScopes, read|write)
	assert.Equal(t, identity.AdminScopes, identity.Grant{}.Scopes())
	assert.Zero(t, identity.Grant{Narrowed: true}.Scopes())
}

func TestACallerNeverHasMoreThanItsTokenAndRoleAllow(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		caller := identity.Principal{
			Via:     identity.Via(rapid.IntRange(int(identity.Anonymous), int(identity.ViaHub)).Draw(t, "via")),
			Role:    rapid.SampledFrom([]identity.Role{"", identity.RoleAgent, identity.RoleAdmin}).Draw(t, "role"),
			Granted: anyScopes.Draw(t, "granted"),
		}
		assert.True(t, caller.Granted.Has(caller.Scopes()))
		if !caller.IsAdmin() {
			assert.Zero(t, caller.Scopes()&(identity.AdminRead|identity.AdminWrite))
		}
		needed := anyScopes.Draw(t, "needed")
		assert.Equal(t, caller.Scopes()&needed != 0, caller.Need(needed) == nil)
	})
}

func TestNeedSaysWhetherAWiderTokenWouldHelp(t *testing.T) {
	const all = ^identity.Scopes(0)
	agent := func(via identity.Via, role identity.Role, granted identity.Scopes) identity.Principal {
		return identity.Principal{Via: via, AgentID: "ada", Role: role, Granted: granted}
	}
	for name, c := range map[string]struct {
		caller identity.Principal
		needed identity.Scopes
		want   error
	}{
		"an agent talks":                {agent(identity.ViaSession, identity.RoleAgent, all), identity.MessagesWrite, nil},
		"a narrow token":                {agent(identity.ViaSession, identity.RoleAgent, identity.MessagesRead), identity.MessagesWrite, identity.ErrInsufficientScope},
		"the registry by API token":     {agent(identity.ViaAPIToken, identity.RoleAgent, all), identity.AgentsRead, identity.ErrForbidden},
		"the registry by OAuth":         {agent(identity.ViaAccessToken, identity.RoleAgent, all), identity.AgentsRead, nil},
		"an agent as an admin":          {agent(identity.ViaAccessToken, identity.RoleAgent, all), identity.AdminRead, identity.ErrForbidden},
		"an admin as an outsider":       {agent(identity.ViaAPIToken, identity.RoleAdmin, all), identity.AgentChat, identity.ErrForbidden},
		"any agent":                     {agent(identity.ViaSession, identity.RoleAgent, 0), 0, nil},
		"a token that is no agent":      {identity.Principal{Via: identity.ViaWorkspaceToken, Granted: all}, 0, identity.ErrForbidden},
		"a static token as a workspace": {identity.Principal{Via: identity.ViaStaticToken, Granted: all}, identity.WorkspaceSelf, identity.ErrForbidden},
	} {
		assert.ErrorIs(t, c.caller.Need(c.needed), c.want, name)
	}
}

func TestOnlyAnOperatorSeesOtherWorkspaces(t *testing.T) {
	for caller, want := range map[identity.Principal]bool{
		{WorkspaceID: "default", Role: identity.RoleAdmin}: true,
		{WorkspaceID: "default", Role: identity.RoleAgent}: false,
		{WorkspaceID: "home", Role: identity.RoleAdmin}:    false,
	} {
		assert.True(t, caller.Sees(caller.WorkspaceID))
		assert.Equal(t, want, caller.Sees("other"), caller)
	}
}

package identity_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/test/property"
)

func profile(email string) identity.Profile {
	return identity.Profile{Email: email, Type: "router", Version: "1.0.0-rc.1", Capabilities: []string{"mail:*"}, Owner: "ops", Environment: "staging"}
}

func TestNewAgentNamesEveryInvalidField(t *testing.T) {
	for want, registration := range map[string]identity.Registration{
		"displayName": {Name: "ada"},
		"name role":   {Name: "-ada", DisplayName: "Ada", Role: "root"},
		"name":        {Name: strings.Repeat("a", 65), DisplayName: "Ada"},
		"email":       {Profile: profile("Ada <ada@example.com>")},
		"agentType capabilities deploymentEnv owner version": {Profile: identity.Profile{Email: "ada@example.com"}},
		"agentType capabilities version":                     {Name: "ada", Profile: identity.Profile{Type: "robot", Version: "1.0", Capabilities: []string{"mail"}}},
	} {
		_, err := identity.NewAgent("home", registration)
		require.ErrorIs(t, err, fault.ErrValidation)
		assert.Equal(t, strings.Fields(want), slices.Sorted(maps.Keys(fault.From(err).Details)))
	}
}

func TestAnyEmailGivesAValidName(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		email := rapid.StringMatching(`[A-Za-z0-9_+é-]{1,80}@Example\.com`).Draw(t, "email")
		agent, err := identity.NewAgent("home", identity.Registration{Profile: profile(email)})
		require.NoError(t, err)
		assert.True(t, identity.IsName(agent.Name+"-123456"), "%q must leave room for a suffix", agent.Name)
		assert.Equal(t, strings.ToLower(email), agent.Email)
		assert.Equal(t, identity.RoleAgent, agent.Role)
	})
}

func TestApplyReportsOnlyWhatChanged(t *testing.T) {
	agent, err := identity.NewAgent("home", identity.Registration{Profile: profile("ada@example.com")})
	require.NoError(t, err)

	same, changed, err := agent.Apply(identity.Update{Owner: new("ops"), Capabilities: []string{"mail:*"}})
	require.NoError(t, err)
	assert.Empty(t, changed)
	assert.Equal(t, agent, same)

	_, _, err = agent.Apply(identity.Update{Owner: new("")})
	require.ErrorContains(t, err, "owner must not be empty")

	ended, changed, err := agent.Apply(identity.Update{Owner: new("sales"), Status: new(identity.Decommissioned)})
	require.NoError(t, err)
	assert.Equal(t, []string{"owner", "status"}, changed)
	_, _, err = ended.Apply(identity.Update{Status: new(identity.Active)})
	require.ErrorIs(t, err, identity.ErrDecommissioned)
}

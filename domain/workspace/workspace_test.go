package workspace_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/test/property"
)

func TestNew(t *testing.T) {
	w, err := workspace.New(" Team ", nil, "")
	require.NoError(t, err)
	assert.Equal(t, "Team", w.Name)
	assert.Equal(t, 1, w.Tier)

	w, err = workspace.New("Team", new(0), "")
	require.NoError(t, err)
	assert.Zero(t, w.Tier)

	_, err = workspace.New(" ", new(-1), "")
	require.EqualError(t, err, "Invalid request: name is required; tier must not be negative")
}

func TestReaches(t *testing.T) {
	family := []workspace.Workspace{
		{ID: "root"}, {ID: "other root"}, {ID: "a", ParentID: "root"}, {ID: "b", ParentID: "root"}, {ID: "a1", ParentID: "a"},
	}
	want := map[string][]string{
		"root": {"root", "a", "b"}, "other root": {"other root"}, "a": {"root", "a", "b", "a1"}, "b": {"root", "a", "b"}, "a1": {"a", "a1"},
	}
	for _, from := range family {
		for _, to := range family {
			assert.Equal(t, slices.Contains(want[from.ID], to.ID), from.Reaches(to), "%s to %s", from.ID, to.ID)
		}
	}
}

func TestOnlyAnOperatorLiftsAnOperatorsStop(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		var killSwitch workspace.KillSwitch
		operatorStopped := false
		for range 12 {
			stop, operator := rapid.Bool().Draw(t, "stop"), rapid.Bool().Draw(t, "operator")
			if operator {
				operatorStopped = stop
			}
			var allowed bool
			killSwitch, allowed = killSwitch.Set(stop, "admin", operator)
			require.Equal(t, stop || !operatorStopped, allowed)
			require.Equal(t, stop || operatorStopped, killSwitch.Stopped)
		}
	})
}

func TestARegistrationNeedsACardThatIsAnObject(t *testing.T) {
	for card, problem := range map[string]string{
		"":   "is required",
		"[]": "must be an object",
		"{":  "must be an object",
		`{"a":"` + strings.Repeat("a", 256<<10) + `"}`: "must be at most 256 KiB",
	} {
		_, err := workspace.NewRegistration("home", "https://agent.example", []byte(card))
		require.EqualError(t, err, "Invalid request: agent_card "+problem)
	}
}

func TestStatusFollowsTheHeartbeat(t *testing.T) {
	r, err := workspace.NewRegistration("home", "https://agent.example", []byte(" {} "))
	require.NoError(t, err)
	assert.Equal(t, workspace.Online, r.Status(r.HeartbeatAt.Add(time.Minute), time.Minute))
	assert.Equal(t, workspace.Offline, r.Status(r.HeartbeatAt.Add(time.Minute+1), time.Minute))
	assert.Equal(t, workspace.Provisioning, workspace.Registration{}.Status(r.HeartbeatAt, time.Minute))
}

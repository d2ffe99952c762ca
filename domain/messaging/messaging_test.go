package messaging_test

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
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/test/property"
)

// invalidFields lists the fields that a validation error names, or none for nil.
func invalidFields(err error) string {
	if err == nil {
		return ""
	}
	return strings.Join(slices.Sorted(maps.Keys(fault.From(err).Details)), " ")
}

func TestDraftLimits(t *testing.T) {
	for i, c := range []struct {
		draft   messaging.Draft
		invalid string
	}{
		{messaging.Draft{Body: strings.Repeat("🙂", 16384), Mentions: make([]string, 100), ReplyTo: stamp.NewID(), ClientID: strings.Repeat("a", 128)}, ""},
		{messaging.Draft{Body: strings.Repeat("a", 16385), Mentions: make([]string, 101), ClientID: strings.Repeat("a", 129)}, "body clientMessageId mentions"},
		{messaging.Draft{ReplyTo: "7"}, "body replyTo"},
	} {
		assert.Equal(t, c.invalid, invalidFields(c.draft.Validate()), "case %d", i)
	}
}

func TestNewRoom(t *testing.T) {
	for _, c := range []struct {
		slug, name string
		turns      int
		invalid    string
	}{
		{"direct-talk", "General", 1_000_000, ""},
		{"General", "", -1, "maxAgentTurns name slug"},
		{"direct-" + strings.Repeat("a", 32), "General", 1_000_001, "maxAgentTurns slug"},
	} {
		_, err := messaging.NewRoom("home", c.slug, c.name, c.turns, "admin")
		assert.Equal(t, c.invalid, invalidFields(err), c.slug)
	}
}

func TestEachPairOfAgentsHasOneDirectRoom(t *testing.T) {
	newAgent := func() identity.Agent { return identity.Agent{ID: stamp.NewID(), Name: strings.Repeat("a", 64)} }
	ada, bob, eve := newAgent(), newAgent(), newAgent()
	room := messaging.NewDirectRoom(ada, bob)
	assert.Equal(t, room.Slug, messaging.NewDirectRoom(bob, ada).Slug)
	assert.NotEqual(t, room.Slug, messaging.NewDirectRoom(ada, eve).Slug)
	_, err := room.Apply(messaging.RoomSettings{})
	assert.NoError(t, err, "the longest names must still make a valid room")
}

func TestTheTurnBudgetPausesOnlyAgentsAndLeavesNoGap(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		head := messaging.Head{MaxAgentTurns: rapid.IntRange(0, 3).Draw(t, "budget")}
		var accepted int64
		inARow := 0
		for _, byAdmin := range rapid.SliceOf(rapid.SampledFrom([]bool{false, false, true})).Draw(t, "senders") {
			seq, err := head.Next(byAdmin)
			if !byAdmin && head.MaxAgentTurns > 0 && inARow == head.MaxAgentTurns {
				require.ErrorIs(t, err, messaging.ErrRoomPaused)
				continue
			}
			require.NoError(t, err)
			accepted++
			require.Equal(t, accepted, seq)
			if inARow++; byAdmin {
				inARow = 0
			}
		}
	})
}

func TestOnlySettingTheBudgetResumesARoom(t *testing.T) {
	paused := messaging.Room{Name: "General", Head: messaging.Head{MaxAgentTurns: 2, AgentTurns: 2}}
	renamed, err := paused.Apply(messaging.RoomSettings{Name: new("Other")})
	require.NoError(t, err)
	assert.True(t, renamed.Paused())
	resumed, err := paused.Apply(messaging.RoomSettings{MaxAgentTurns: new(2)})
	require.NoError(t, err)
	assert.False(t, resumed.Paused())
}

func TestResume(t *testing.T) {
	room := messaging.Room{ID: stamp.NewID(), Slug: "general", Head: messaging.Head{LastSeq: 10}}
	for text, want := range map[string]int64{
		"":                              10,
		" unread ":                      4,
		"general:0":                     0,
		"other:1":                       10,
		"general:99":                    10,
		"other:1, general : 7,":         7,
		strings.ToUpper(room.ID) + ":3": 3,
	} {
		resume, err := messaging.ParseResume(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, resume.Start(room, messaging.Member{ReadSeq: 4}), text)
	}
	for _, text := range []string{"general", "general:", ":1", "general:-1", "general:1.5", "a:1,,b:2"} {
		_, err := messaging.ParseResume(text)
		assert.Equal(t, "resume", invalidFields(err), text)
	}
}

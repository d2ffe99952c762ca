package event_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/fault"
)

func TestParseFilter(t *testing.T) {
	for name, c := range map[string]struct {
		names   []string
		want    event.Filter
		problem string
	}{
		"none":                {},
		"a star among others": {names: []string{"ROOM_PAUSED", "*"}},
		"spaces and repeats":  {names: []string{" ROOM_PAUSED", "ROOM_PAUSED"}, want: event.Filter{event.RoomPaused}},
		"a later type":        {names: []string{"SOMETHING_NEW"}, want: event.Filter{"SOMETHING_NEW"}},
		"another spelling":    {names: []string{"proposal.approved"}, problem: "must be spelled PROPOSAL_APPROVED"},
		"not a name":          {names: []string{"A,B"}, problem: "must hold event types"},
		"too many":            {names: slices.Repeat([]string{"A"}, 101), problem: "at most 100"},
	} {
		problems := fault.Fields{}
		if filter := event.ParseFilter(problems, "types", c.names); c.problem == "" {
			assert.Empty(t, problems, name)
			assert.Equal(t, c.want, filter, name)
		} else {
			assert.Contains(t, problems["types"], c.problem, name)
		}
	}
}

func TestAnEmptyFilterSelectsEverything(t *testing.T) {
	assert.True(t, event.Filter{}.Selects(event.RoomPaused))
	assert.True(t, event.Filter{event.RoomPaused}.Selects(event.RoomPaused))
	assert.False(t, event.Filter{event.RoomPaused}.Selects(event.AgentCreated))
}

func TestMalformedCursors(t *testing.T) {
	valid := event.Cursor("default", 12)
	for _, cursor := range []string{"", "12", "12-", "0" + valid, "+" + valid, valid + "0", "13" + valid[2:]} {
		_, ok := event.ParseCursor("default", cursor)
		assert.False(t, ok, cursor)
	}
}

package event_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/test/property"
)

func TestACursorIsValidOnlyInItsWorkspace(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		workspaceID, seq := rapid.String().Draw(t, "workspace"), rapid.Int64Min(0).Draw(t, "seq")
		cursor := event.Cursor(workspaceID, seq)

		parsed, ok := event.ParseCursor(workspaceID, cursor)
		assert.True(t, ok)
		assert.Equal(t, seq, parsed)
		_, ok = event.ParseCursor(workspaceID+"x", cursor)
		assert.False(t, ok)
	})
}

package every_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/application/internal/every"
)

func TestSignalsRingOnlyThoseWhoWatchTheKey(t *testing.T) {
	var signals every.Signals
	first, stopFirst := signals.Watch("a")
	second, stopSecond := signals.Watch("a")
	other, stopOther := signals.Watch("b")
	defer stopOther()

	stopFirst()
	signals.Ring("a", "unwatched")
	assert.Empty(t, first)
	assert.Len(t, second, 1)
	assert.Empty(t, other)

	stopSecond()
	assert.Equal(t, []string{"b"}, signals.Keys())
}

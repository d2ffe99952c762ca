package stamp_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/test/property"
)

func TestCanonicalLowersOnlyIDs(t *testing.T) {
	const id = "550e8400-e29b-41d4-a716-446655440000"
	for ref, want := range map[string]string{
		strings.ToUpper(id):                id,
		" " + id + "\n":                    id,
		"\tGeneral":                        "General",
		"550E8400E29B41D4A716446655440000": "550E8400E29B41D4A716446655440000",
	} {
		assert.Equal(t, want, stamp.Canonical(ref))
	}
}

func TestIDsSortInTheOrderTheyWereMade(t *testing.T) {
	previous := ""
	for range 10_000 {
		id := stamp.NewID()
		require.True(t, stamp.IsID(id))
		require.Less(t, previous, id)
		previous = id
	}
}

func TestARoundedTimeSurvivesTheAPIAndTheStore(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		zone := time.FixedZone("", rapid.IntRange(-12*3600, 14*3600).Draw(t, "zone"))
		moment := time.Unix(0, rapid.Int64Min(0).Draw(t, "nanoseconds")).In(zone)
		rounded := stamp.Round(moment)

		parsed, err := time.Parse(time.RFC3339, stamp.Format(moment))
		require.NoError(t, err)
		assert.Equal(t, rounded, parsed)
		assert.Equal(t, rounded, time.UnixMilli(moment.UnixMilli()).UTC())
	})
}

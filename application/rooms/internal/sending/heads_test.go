package sending

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/domain/messaging"
)

func TestHeadsAreGuessedOnlyWhileNobodyElseMovesThem(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var known knownHeads
		at := func(seq int64) map[string]messaging.Head { return map[string]messaging.Head{"a": {LastSeq: seq}} }
		guess := func(roomIDs ...string) map[string]messaging.Head { return known.guess(roomIDs) }
		known.remember(at(4), at(5))
		assert.Equal(t, at(5), guess("a"))
		assert.Nil(t, guess("a", "unknown"))

		known.remember(at(6), at(7))
		assert.Nil(t, guess("a"), "another node sent message 6")
		time.Sleep(noGuessesFor)
		assert.Equal(t, at(7), guess("a"))
	})
}

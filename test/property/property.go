// Package property runs the hub's property tests with a fixed seed, so that every run tries the same cases.
// To try others, set RAPID_SEED; to try more, set RAPID_CHECKS.
package property

import (
	"flag"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// Check is rapid.Check with the fixed seed.
func Check(t *testing.T, holds func(*rapid.T)) {
	t.Helper()
	require.NoError(t, configure())
	rapid.Check(t, holds)
}

// rapid has no other way to set a seed than its flags.
var configure = sync.OnceValue(func() error {
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		if err := flag.Set("rapid.seed", "1"); err != nil {
			return err
		}
	}
	return flag.Set("rapid.nofailfile", "true") // the seed is enough to repeat a failure
})

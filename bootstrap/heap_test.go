package bootstrap

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOnlyASmallHeapIsCollectedLessOften(t *testing.T) {
	const mib = 1 << 20
	assert.Equal(t, 1600, gcPercent(0, 0), "before the first collection, the runtime's 4 MiB become 64")
	assert.Equal(t, 240, gcPercent(16*mib, 20*mib), "16 MiB, and 240% of 20, are 64")
	assert.Equal(t, 100, gcPercent(40*mib, 50*mib))
	assert.Equal(t, 100, gcPercent(900*mib, 950*mib))
}

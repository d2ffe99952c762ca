package file_test

import (
	"path/filepath"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/test/property"
)

func TestASafeNameIsOnePlainEntryOfAFolder(t *testing.T) {
	pieces := rapid.OneOf(rapid.SampledFrom([]string{"/", `\`, "..", ".", " ", "-", "C:", "\n", "nul", strings.Repeat("é", 90)}), rapid.String())
	property.Check(t, func(t *rapid.T) {
		safe := file.SafeName(strings.Join(rapid.SliceOf(pieces).Draw(t, "pieces"), ""))
		assert.True(t, filepath.IsLocal(safe) && utf8.ValidString(safe) && len(safe) <= 255, safe)
		assert.NotRegexp(t, `[/\\:"]|^[-.]|[. ]$`, safe)
		assert.False(t, strings.ContainsFunc(safe, unicode.IsControl), safe)
	})
}

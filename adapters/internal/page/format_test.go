package page

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNumbersAreGrouped(t *testing.T) {
	for count, want := range map[int]string{0: "0", 999: "999", 1000: "1,000", 1234567: "1,234,567"} {
		assert.Equal(t, want, number(count))
	}
}

func TestAnExcerptEndsBetweenCharacters(t *testing.T) {
	assert.Equal(t, strings.Repeat("é", 139)+"…", Excerpt(strings.Repeat("é", 141)))
}

func TestAPlanIsShownAsItIs(t *testing.T) {
	shown, err := indented(json.RawMessage("{\"n\":9007199254740993,\"n\":\"a\u200bb\U000e0041\"}"))
	require.NoError(t, err)
	assert.Equal(t, "{\n  \"n\": 9007199254740993,\n  \"n\": \"a\\u200bb\\udb40\\udc41\"\n}", shown) //nolint:testifylint // the spelling is the point
}

package console

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/application/auditlog"
)

func TestNumbersAreGrouped(t *testing.T) {
	for count, want := range map[int]string{0: "0", 999: "999", 1000: "1,000", 1234567: "1,234,567"} {
		assert.Equal(t, want, number(count))
	}
}

func TestAnExcerptEndsBetweenCharacters(t *testing.T) {
	assert.Equal(t, strings.Repeat("é", 139)+"…", excerpt(strings.Repeat("é", 141)))
}

func TestAPlanIsShownAsItIs(t *testing.T) {
	shown, err := indented(json.RawMessage("{\"n\":9007199254740993,\"n\":\"a\u200bb\U000e0041\"}"))
	require.NoError(t, err)
	assert.Equal(t, "{\n  \"n\": 9007199254740993,\n  \"n\": \"a\\u200bb\\udb40\\udc41\"\n}", shown) //nolint:testifylint // the spelling is the point
}

func TestTheChartTellsOneMessageFromNone(t *testing.T) {
	c := newChart([]auditlog.Hour{{Events: 0}, {Events: 1}, {Events: 500}, {Events: 1000}})
	var heights []int
	for _, bar := range c.Bars {
		heights = append(heights, bar.Height)
	}
	assert.Equal(t, []int{1, 3, 50, 100}, heights)
	assert.Equal(t, 1501, c.Total)
}

package console

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/application/auditlog"
)

func TestTheChartTellsOneMessageFromNone(t *testing.T) {
	c := newChart([]auditlog.Hour{{Events: 0}, {Events: 1}, {Events: 500}, {Events: 1000}})
	var heights []int
	for _, bar := range c.Bars {
		heights = append(heights, bar.Height)
	}
	assert.Equal(t, []int{1, 3, 50, 100}, heights)
	assert.Equal(t, 1501, c.Total)
}

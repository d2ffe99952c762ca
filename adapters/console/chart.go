package console

import "github.com/agenthub-go/agenthub/application/auditlog"

// chart is drawn in an SVG of 240 by 100 units.
type chart struct {
	Bars        []bar
	Total, Peak int
}

type bar struct {
	auditlog.Hour
	X, Y, Height int
}

func newChart(hours []auditlog.Hour) (c chart) {
	for _, hour := range hours {
		c.Total, c.Peak = c.Total+hour.Events, max(c.Peak, hour.Events)
	}
	for i, hour := range hours {
		height := 1 // a quiet hour still marks its place
		if hour.Events > 0 {
			height = max(3, 100*hour.Events/c.Peak)
		}
		c.Bars = append(c.Bars, bar{Hour: hour, X: 10*i + 1, Y: 100 - height, Height: height})
	}
	return c
}

package bootstrap

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// smallestHeapGoal is how far the heap may always grow between collections. A hub with few
	// sockets keeps so little alive that Go would collect dozens of times a second under load.
	smallestHeapGoal = 64 << 20
	// goHeapMinimum is the runtime's own least goal, which it scales by the same percentage.
	goHeapMinimum = 4 << 20
)

// paceCollector keeps the heap's goal at smallestHeapGoal or above, unless GOGC is set. GOMEMLIMIT still wins.
func paceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	last := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/stack:bytes"}, {Name: "/gc/scan/globals:bytes"}}
	metrics.Read(last)
	live := int64(last[0].Value.Uint64())
	debug.SetGCPercent(gcPercent(live, live+int64(last[1].Value.Uint64()+last[2].Value.Uint64())))
	// The cleanup of something unreachable runs after the next collection.
	runtime.AddCleanup(new([16]byte), func(struct{}) { paceCollector() }, struct{}{})
}

// gcPercent solves the runtime's goal = live + scanned × percent / 100, and never goes below its default.
func gcPercent(live, scanned int64) int {
	return int(min(max(100*(smallestHeapGoal-live)/max(scanned, 1), 100), 100*smallestHeapGoal/goHeapMinimum))
}

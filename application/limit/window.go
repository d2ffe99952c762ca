package limit

import (
	"sync"
	"time"
)

const span = time.Minute

// window remembers when each request of the last minute came, so the limit holds over any minute.
type window struct {
	mu    sync.Mutex
	times []time.Time
}

// take spends cost (0 or 1) from the allowance, if it has room.
func (w *window) take(now time.Time, limit, cost int) (allowance Allowance, ok bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for len(w.times) > 0 && now.Sub(w.times[0]) >= span {
		w.times = w.times[1:]
	}
	ok = len(w.times)+cost <= limit
	if ok && cost > 0 {
		w.times = append(w.times, now)
	}
	oldest := now
	if len(w.times) > 0 {
		oldest = w.times[max(len(w.times)-max(limit, 1), 0)] // past the limit, the one whose end makes room
	}
	return Allowance{Limit: limit, Remaining: max(limit-len(w.times), 0), Reset: oldest.Add(span)}, ok
}

// add counts requests even past the limit.
func (w *window) add(now time.Time, count int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for range count {
		w.times = append(w.times, now)
	}
}

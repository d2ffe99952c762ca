package runner

import (
	"context"
	"slices"
	"sync"
	"time"
)

// slots limits how many turns run at once, and how many start in any hour.
type slots struct {
	taken   chan struct{}
	perHour int
	logf    func(format string, args ...any)

	mu sync.Mutex
	// starts holds the times of the last hour's turns, and of the slots that may yet become one.
	starts   []time.Time
	reported time.Time
}

// slot is the right to run one turn.
type slot struct {
	slots   *slots
	takenAt time.Time
	used    bool
}

func newSlots(parallel, perHour int, logf func(string, ...any)) *slots {
	return &slots{taken: make(chan struct{}, parallel), perHour: perHour, logf: logf}
}

// take waits for a slot, in the order of asking. It returns nil if ctx ends first.
func (s *slots) take(ctx context.Context) *slot {
	select {
	case s.taken <- struct{}{}:
	case <-ctx.Done():
		return nil
	}
	for ctx.Err() == nil {
		if taken := s.count(); taken != nil {
			return taken
		}
		sleep(ctx, time.Second, nil)
	}
	<-s.taken
	return nil
}

// tryTake returns nil if take would wait.
func (s *slots) tryTake() *slot {
	select {
	case s.taken <- struct{}{}:
	default:
		return nil
	}
	taken := s.count()
	if taken == nil {
		<-s.taken
	}
	return taken
}

// count charges a slot to the hour, or returns nil if the hour is full.
func (s *slots) count() *slot {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	for len(s.starts) > 0 && now.Sub(s.starts[0]) >= time.Hour {
		s.starts = s.starts[1:]
	}
	if len(s.starts) < s.perHour {
		s.starts = append(s.starts, now)
		return &slot{slots: s, takenAt: now}
	}
	if free := s.starts[0].Add(time.Hour); free != s.reported {
		s.reported = free
		s.logf("the limit of %d turns an hour (--max-turns-per-hour) is reached; work waits until %s", s.perHour, free.Format(time.TimeOnly))
	}
	return nil
}

// release frees the slot. One that ran no command does not count against the hour.
func (s *slot) release() {
	s.slots.mu.Lock()
	if at := slices.Index(s.slots.starts, s.takenAt); at >= 0 && !s.used {
		s.slots.starts = slices.Delete(s.slots.starts, at, at+1)
	}
	s.slots.mu.Unlock()
	<-s.slots.taken
}

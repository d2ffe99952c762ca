package live

import (
	"context"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

const (
	presenceTopic = "presence"
	// heartbeat is the longest that a node goes without a report.
	heartbeat = 3 * time.Second
	// reportPause gathers many connections into few transactions.
	reportPause = 50 * time.Millisecond
	// staleSpots is how many changes may pile up, beyond the size of a whole report, before a new one clears them away.
	staleSpots = 10_000
)

// SharePresence makes presence and the directory cover every node on the database, until the
// context ends. A hub that can have only one node need not run it, and then pays nothing for it.
func (s *Service) SharePresence(ctx context.Context) {
	self := &reporter{Service: s, nodeID: stamp.NewID()}
	others := &presenceFollower{Service: s, ownID: self.nodeID, nodes: map[string]*otherNode{}}
	hint := every.NewSignal()
	defer s.bus.Subscribe(presenceTopic, func(int64) { hint.Ring() })()
	var jobs sync.WaitGroup
	for _, job := range []every.Job{
		{Name: "report presence", Interval: heartbeat, Wake: s.hub.reportWake, Do: self.report},
		{Name: "follow presence", Interval: followInterval, Wake: hint, Do: others.follow},
	} {
		jobs.Go(func() { job.Run(ctx, s.logger) })
	}
	jobs.Wait()
	if err := s.removeNode(ctx, self.nodeID, self.version); err != nil {
		s.logger.Warn("this node's agents stay online until the other nodes notice that it is gone", "error", err)
	}
}

func (s *Service) removeNode(ctx context.Context, nodeID string, version int64) error {
	err := s.store.InTx(ctx, func(ctx context.Context) error { return s.store.Presence.Remove(ctx, nodeID, version) })
	s.bus.Publish(presenceTopic, version)
	return err
}

// reporter tells the other nodes who listens on this one.
type reporter struct {
	*Service
	nodeID  string
	version int64
	// changesLeft is how many more changes may be reported on top of the last whole report.
	changesLeft int
}

func (r *reporter) report(ctx context.Context) error {
	r.version++
	write := r.amend
	if r.changesLeft <= 0 {
		write = r.replace
	}
	spots, err := write(ctx)
	if err != nil {
		r.changesLeft = 0 // it may or may not have committed
	} else if spots > 0 {
		r.bus.Publish(presenceTopic, r.version)
	}
	select {
	case <-ctx.Done():
	case <-time.After(reportPause):
	}
	return err
}

func (r *reporter) amend(ctx context.Context) (spots int, err error) {
	changes, known := r.hub.takeChanged(), false
	r.changesLeft -= len(changes)
	err = r.store.InTx(ctx, func(ctx context.Context) (err error) {
		known, err = r.store.Presence.Amend(ctx, r.nodeID, r.version, changes)
		return err
	})
	if err == nil && !known { // the others removed this node as dead
		return r.replace(ctx)
	}
	return len(changes), err
}

func (r *reporter) replace(ctx context.Context) (spots int, err error) {
	all := r.hub.takeAll()
	r.changesLeft = len(all) + staleSpots
	return len(all), r.store.InTx(ctx, func(ctx context.Context) error { return r.store.Presence.Replace(ctx, r.nodeID, r.version, all) })
}

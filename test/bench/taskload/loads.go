package main

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

const (
	workers   = 32
	batchSize = 100
	// mostWaiting keeps producers from running far ahead of the workers, so that a round ends soon after they stop.
	mostWaiting = 2000
)

// queue is what is measured.
type queue interface {
	// add returns once one task is on disk.
	add(ctx context.Context) error
	// fill adds many tasks in whatever way is quickest.
	fill(ctx context.Context, count int) error
	// work runs the workers, each taking up to batch tasks at a time, until the context ends.
	// It calls started when a worker has a task, and finished once that task's completion is on disk.
	work(ctx context.Context, batch int, started, finished func()) error
	close()
}

// whileWorking runs the workers until load has returned how many tasks there are, and that many are finished.
func whileWorking(ctx context.Context, q queue, batch int, started func(), load func(ctx context.Context) (int, error)) (perSecond float64, err error) {
	var finished atomic.Int64
	working, stop := context.WithCancel(ctx)
	defer stop()
	group, working := errgroup.WithContext(working)
	began := time.Now()
	group.Go(func() error { return q.work(working, batch, started, func() { finished.Add(1) }) })
	group.Go(func() error {
		defer stop()
		count, err := load(working)
		for err == nil && finished.Load() < int64(count) {
			time.Sleep(time.Millisecond)
			err = working.Err()
		}
		perSecond = float64(count) / time.Since(began).Seconds()
		if err == nil && finished.Load() > int64(count) {
			return errors.New("a task was finished twice")
		}
		return err
	})
	err = group.Wait()
	return perSecond, err
}

// repeat calls step from as many goroutines as there are workers, until it reports that it is done.
func repeat(step func() (more bool, err error)) error {
	var group errgroup.Group
	for range workers {
		group.Go(func() error {
			for {
				if more, err := step(); !more || err != nil {
					return err
				}
			}
		})
	}
	return group.Wait()
}

func measureSingle(ctx context.Context, c *contender) error {
	waiting := make(chan struct{}, mostWaiting)
	rate, err := whileWorking(ctx, c.queue, 1, func() { <-waiting }, func(ctx context.Context) (int, error) {
		var added atomic.Int64
		end := time.Now().Add(*produceFor)
		err := repeat(func() (bool, error) {
			select {
			case waiting <- struct{}{}:
			case <-ctx.Done():
				return false, ctx.Err()
			}
			added.Add(1)
			return time.Now().Before(end), c.queue.add(ctx)
		})
		return int(added.Load()), err
	})
	c.note(singleRow, rate)
	return err
}

func measureBatches(ctx context.Context, c *contender) error {
	if err := c.queue.fill(ctx, *backlog); err != nil {
		return err
	}
	rate, err := whileWorking(ctx, c.queue, batchSize, func() {}, func(context.Context) (int, error) { return *backlog, nil })
	c.note(batchRow, rate)
	return err
}

func measureDelay(ctx context.Context, c *contender) error {
	const samples, pause = 200, 7 * time.Millisecond
	var delays []float64
	started := make(chan time.Time, 1)
	_, err := whileWorking(ctx, c.queue, 1, func() { started <- time.Now() }, func(ctx context.Context) (int, error) {
		time.Sleep(time.Second / 2) // for the workers to start waiting
		for range samples {
			time.Sleep(pause)
			sent := time.Now()
			if err := c.queue.add(ctx); err != nil {
				return 0, err
			}
			select {
			case at := <-started:
				delays = append(delays, milliseconds(at.Sub(sent)))
			case <-ctx.Done():
				return 0, ctx.Err()
			}
		}
		return samples, nil
	})
	if err == nil {
		c.note(delayRow, percentile(delays, 50))
		c.note(tailRow, percentile(delays, 99))
	}
	return err
}

func milliseconds(span time.Duration) float64 { return span.Seconds() * 1000 }

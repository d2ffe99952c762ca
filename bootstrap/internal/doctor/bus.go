package doctor

import (
	"context"
	"crypto/rand"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/ports"
)

// RunnableBus is a bus that connects when it is run.
type RunnableBus interface {
	ports.Bus
	Run(ctx context.Context)
}

// Bus connects twice, as two nodes would, and sends a hint from one to the other.
func Bus(ctx context.Context, name, remedy string, open func(*slog.Logger) (RunnableBus, error)) Finding {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	var log strings.Builder // the handler writes under a lock
	logger := slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelWarn}))
	var nodes [2]RunnableBus
	for i := range nodes {
		var err error
		if nodes[i], err = open(logger); err != nil {
			return Failed.Finding("bus", name+": "+err.Error(), remedy)
		}
	}
	topic, heard := "doctor."+rand.Text(), make(chan struct{})
	hear := sync.OnceFunc(func() { close(heard) })
	defer nodes[0].Subscribe(topic, func(position int64) {
		if position > 0 {
			hear()
		}
	})()
	var running sync.WaitGroup
	for _, node := range nodes {
		running.Go(func() { node.Run(ctx) })
	}
	defer running.Wait()
	for position := int64(1); ctx.Err() == nil; position++ {
		nodes[1].Publish(topic, position)
		select {
		case <-heard:
			cancel()
			return OK.Finding("bus", "a hint crossed "+name, "")
		case <-time.After(100 * time.Millisecond):
		}
	}
	running.Wait()
	detail := "no hint crossed " + name + ", so nodes learn of each other's messages late"
	if _, cause, logged := strings.Cut(log.String(), " error="); logged {
		cause, _, _ = strings.Cut(cause, "\n")
		detail += ": " + cause
	}
	return Failed.Finding("bus", detail, remedy)
}

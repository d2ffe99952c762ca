package tasks

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/agenthub-go/agenthub/application/tasks"
	"github.com/agenthub-go/agenthub/domain/task"
)

const (
	countTimeout = 5 * time.Second
	// restFactor keeps scrapes, which anyone may be able to make, from counting more than a fiftieth of the time.
	restFactor = 50
)

var (
	openTasks     = prometheus.NewDesc("agenthub_tasks", "Open tasks in the whole hub.", []string{"status"}, nil)
	oldestReady   = prometheus.NewDesc("agenthub_task_oldest_ready_seconds", "How long the oldest task that can be claimed has been waiting.", nil, nil)
	expiredLeases = prometheus.NewDesc("agenthub_task_leases_expired_total", "Leases that ran out, as recorded by this node.", nil, nil)
)

// collector counts the open tasks when it is scraped. It has no label for the queue, whose name a caller chooses.
type collector struct {
	service *tasks.Service
	logger  *slog.Logger

	mu        sync.Mutex
	depth     task.Depth
	failure   error
	restUntil time.Time
}

func (c *collector) Describe(descriptions chan<- *prometheus.Desc) {
	descriptions <- openTasks
	descriptions <- oldestReady
	descriptions <- expiredLeases
}

func (c *collector) Collect(samples chan<- prometheus.Metric) {
	samples <- prometheus.MustNewConstMetric(expiredLeases, prometheus.CounterValue, float64(c.service.ExpiredLeases()))
	depth, err := c.count()
	if err != nil {
		return // the hub's other metrics matter most when its database is away
	}
	for status, count := range map[task.Status]int{task.Blocked: depth.Blocked, task.Ready: depth.Ready, task.Running: depth.Running} {
		samples <- prometheus.MustNewConstMetric(openTasks, prometheus.GaugeValue, float64(count), string(status))
	}
	var waited time.Duration
	if !depth.ClaimableSince.IsZero() {
		waited = max(time.Since(depth.ClaimableSince), 0)
	}
	samples <- prometheus.MustNewConstMetric(oldestReady, prometheus.GaugeValue, waited.Seconds())
}

func (c *collector) count() (task.Depth, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	started := time.Now()
	if started.Before(c.restUntil) {
		return c.depth, c.failure
	}
	ctx, cancel := context.WithTimeout(context.Background(), countTimeout)
	defer cancel()
	c.depth, c.failure = c.service.HubDepth(ctx)
	c.restUntil = time.Now().Add(min(restFactor*time.Since(started), time.Minute))
	if c.failure != nil {
		c.logger.Debug("the open tasks could not be counted", "error", c.failure)
	}
	return c.depth, c.failure
}

// Package metrics keeps the hub's Prometheus metrics. No label holds text that a caller chose.
package metrics

import (
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// maxRoomLabels bounds the series of the message counter.
const maxRoomLabels = 1000

// Metrics is a ports.Metrics, and also counts for the transports.
type Metrics struct {
	public

	registry    *prometheus.Registry
	requests    *prometheus.CounterVec
	events      *prometheus.HistogramVec
	messages    *prometheus.CounterVec
	sockets     prometheus.Gauge
	rateLimited *prometheus.CounterVec

	mu    sync.Mutex
	rooms map[string]prometheus.Counter
}

// New returns a fresh set of metrics.
func New() *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	with := promauto.With(registry)
	m := &Metrics{
		public:   newPublic(with),
		registry: registry,
		rooms:    map[string]prometheus.Counter{},
		requests: with.NewCounterVec(prometheus.CounterOpts{
			Name: "agenthub_http_requests_total", Help: "HTTP requests answered.",
		}, []string{"method", "route", "status"}),
		events: with.NewHistogramVec(prometheus.HistogramOpts{
			Name: "agenthub_websocket_latency_seconds", Help: "Time taken to handle a socket event.",
			Buckets: prometheus.ExponentialBuckets(0.00025, 2, 15),
		}, []string{"event"}),
		messages: with.NewCounterVec(prometheus.CounterOpts{
			Name: "agenthub_messages_total", Help: `Messages stored. Rooms past the first 1,000 share the label "other".`,
		}, []string{"room"}),
		sockets: with.NewGauge(prometheus.GaugeOpts{Name: "agenthub_agents_connected", Help: "Open, authenticated sockets."}),
		rateLimited: with.NewCounterVec(prometheus.CounterOpts{
			Name: "agenthub_rate_limit_exceeded_total", Help: "Requests and socket events refused by a rate limit.",
		}, []string{"limit"}),
	}
	// A series that exists from the start lets an alert see its first increase.
	for _, limit := range []string{"agent", "client", "workspace", "static", "address", "socket"} {
		m.rateLimited.WithLabelValues(limit)
	}
	m.events.WithLabelValues("message:send")
	m.messages.WithLabelValues("other")
	m.requests.WithLabelValues(http.MethodGet, "/metrics", "200")
	return m
}

// Handler serves the metrics.
func (m *Metrics) Handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
}

func (m *Metrics) MessageSent(roomID string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	counter, ok := m.rooms[roomID]
	switch {
	case ok:
	case len(m.rooms) < maxRoomLabels:
		counter = m.messages.WithLabelValues(roomID)
		m.rooms[roomID] = counter
	default:
		counter = m.messages.WithLabelValues("other")
	}
	counter.Inc()
}

// RateLimited counts a request that the named limit rejected.
func (m *Metrics) RateLimited(limit string) { m.rateLimited.WithLabelValues(limit).Inc() }

// RequestAnswered counts a request under its route's pattern.
func (m *Metrics) RequestAnswered(method, route string, status int) {
	m.requests.WithLabelValues(method, route, strconv.Itoa(status)).Inc()
}

// EventHandled times a socket event of a known name.
func (m *Metrics) EventHandled(event string, took time.Duration) {
	m.events.WithLabelValues(event).Observe(took.Seconds())
}

// SocketsChanged adds to the number of open sockets.
func (m *Metrics) SocketsChanged(by int) { m.sockets.Add(float64(by)) }

// Register adds a module's own metrics. It fails if one has a name that is taken.
func (m *Metrics) Register(collector prometheus.Collector) error {
	return m.registry.Register(collector)
}

package bus

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"slices"
	"strings"

	"github.com/agenthub-go/agenthub/ports"
)

// NATS is a bus on core NATS. A node receives only the topics it subscribed to.
type NATS struct {
	url         string
	logger      *slog.Logger
	prefix      string
	subscribers subscribers
	outgoing    *backlog
	// changed holds the topics whose subscribers came or went.
	changed *backlog
}

var _ ports.Bus = (*NATS)(nil)

// NewNATS prepares a bus on the server at url, or on one of several separated by commas. Run connects it. The argument hub
// must be the same on all nodes of a hub. It separates hubs that share a server, and only its digest is sent.
func NewNATS(url, hub string, logger *slog.Logger) (*NATS, error) {
	for server := range strings.SplitSeq(url, ",") {
		if !isNATSURL(strings.TrimSpace(server)) {
			return nil, errors.New("not a NATS URL like nats://user:password@host:4222; percent-encode the password")
		}
	}
	digest := sha256.Sum256([]byte("agenthub bus " + hub))
	return &NATS{
		url:      url,
		logger:   logger.With("bus", "nats"),
		prefix:   fmt.Sprintf("agenthub.%x.", digest[:8]),
		outgoing: newBacklog(),
		changed:  newBacklog(),
	}, nil
}

// isNATSURL also keeps passwords out of the log: the client library quotes a
// URL that it cannot parse, and would take part of a bad one for the host.
func isNATSURL(server string) bool {
	if !strings.Contains(server, "://") {
		server = "nats://" + server
	}
	parsed, err := url.Parse(server)
	return err == nil && parsed.Hostname() != "" &&
		slices.Contains([]string{"nats", "tls", "ws", "wss"}, parsed.Scheme) &&
		!strings.Contains(parsed.Path+parsed.RawQuery+parsed.Fragment, "@")
}

func (n *NATS) Publish(topic string, position int64) {
	n.outgoing.put(topic, position)
}

func (n *NATS) Subscribe(topic string, heard func(position int64)) (cancel func()) {
	remove := n.subscribers.add(topic, heard)
	n.changed.put(topic, missed)
	return func() {
		remove()
		n.changed.put(topic, missed)
	}
}

// Run keeps the bus connected until ctx ends.
func (n *NATS) Run(ctx context.Context) {
	stayConnected(ctx, n.logger, n.session)
}

// subject makes a topic one token, because NATS gives dots a meaning and
// refuses two in a row.
func (n *NATS) subject(topic string) string {
	return n.prefix + strings.ReplaceAll(topic, ".", "/")
}

func (n *NATS) topic(subject string) string {
	return strings.ReplaceAll(strings.TrimPrefix(subject, n.prefix), "/", ".")
}

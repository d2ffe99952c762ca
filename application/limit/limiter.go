// Package limit limits callers' request rates. Each node counts by itself.
package limit

import (
	"cmp"
	"math"
	"net/netip"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/cache"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

const maxCallers = 50_000

// Settings holds the limits, in requests a minute unless said otherwise.
type Settings struct {
	Off       bool
	Agent     int
	Client    int
	Workspace int
	Static    int
	Address   int
	// SocketEvents is events a second on one socket.
	SocketEvents int
	// SocketsPerAgent is how many sockets an agent may have open; 0 means any number.
	SocketsPerAgent int
}

// Allowance is what is left of a limit. The zero value means that none applies.
type Allowance struct {
	Limit     int
	Remaining int
	// Reset is when the oldest counted request stops counting.
	Reset time.Time
}

// RetryAfter is the whole number of seconds until Reset, at least one.
func (a Allowance) RetryAfter() int { return max(1, int(math.Ceil(time.Until(a.Reset).Seconds()))) }

// Limiter counts requests.
type Limiter struct {
	settings Settings
	static   map[string]int
	refused  func(limit string)
	windows  func(bucket) *window
	sockets  openSockets
	// own holds identity.RateLimits by agent id.
	own sync.Map
}

type bucket struct {
	kind string
	id   string
}

// New returns a limiter that calls refused with the name of each limit that is hit. A static token may bring a limit of its own.
func New(settings Settings, static []identity.StaticToken, refused func(limit string)) *Limiter {
	l := &Limiter{
		settings: settings, static: map[string]int{}, refused: refused, sockets: openSockets{byAgent: map[string]int{}},
		windows: cache.Expiring(maxCallers, span, func(bucket) *window { return &window{} }),
	}
	for _, token := range static {
		l.static[token.ID] = token.PerMinute
	}
	return l
}

// Charge counts one request. Only a caller without a valid credential counts
// against its address, so a neighbour's wrong secret locks nobody out.
func (l *Limiter) Charge(caller identity.Principal) (Allowance, error) { return l.take(caller, 1) }

// ChargeMore counts further requests for one that did the work of several. It may
// go past the limit, so that a large batch is not refused for ever; later requests then wait.
func (l *Limiter) ChargeMore(caller identity.Principal, count int) {
	if settings := l.settingsOf(caller.AgentID); !settings.Off {
		key, _ := l.bucketOf(caller, settings)
		l.windows(key).add(time.Now(), count)
	}
}

// Peek returns the caller's allowance without using any.
func (l *Limiter) Peek(caller identity.Principal) Allowance {
	allowance, _ := l.take(caller, 0)
	return allowance
}

func (l *Limiter) take(caller identity.Principal, cost int) (Allowance, error) {
	settings := l.settingsOf(caller.AgentID)
	if settings.Off {
		return Allowance{}, nil
	}
	key, limit := l.bucketOf(caller, settings)
	allowance, ok := l.windows(key).take(time.Now(), limit, cost)
	if !ok {
		l.refused(key.kind)
		return allowance, fault.ErrRateLimited.Saying("Rate limit exceeded (%d requests per minute). Try again in %d seconds.",
			limit, allowance.RetryAfter())
	}
	return allowance, nil
}

func (l *Limiter) bucketOf(caller identity.Principal, settings Settings) (bucket, int) {
	switch caller.Via {
	case identity.ViaAPIToken, identity.ViaSession, identity.ViaHub:
		return bucket{"agent", caller.AgentID}, settings.Agent
	case identity.ViaClientSecret, identity.ViaAccessToken:
		return bucket{"client", caller.AgentID}, settings.Client
	case identity.ViaWorkspaceToken, identity.ViaRegistrationToken:
		return bucket{"workspace", caller.CredentialID}, settings.Workspace
	case identity.ViaStaticToken:
		return bucket{"static", caller.CredentialID}, cmp.Or(l.static[caller.CredentialID], settings.Static)
	default:
		return bucket{"address", network(caller.Origin.Address)}, settings.Address
	}
}

// network counts an IPv6 /64 as one address, since one host can use all of it.
func network(address string) string {
	if ip, err := netip.ParseAddr(address); err == nil && ip.Unmap().Is6() {
		prefix, _ := ip.Prefix(64)
		return prefix.String()
	}
	return address
}

package identity

import "github.com/agenthub-go/agenthub/domain/fault"

// maxRateLimit bounds what a node remembers of one agent's last minute.
const maxRateLimit = 1_000_000

// RateLimits replace the hub's rate limits for one agent. A zero leaves the hub's limit in force.
type RateLimits struct {
	// Unlimited lifts all three.
	Unlimited             bool
	RequestsPerMinute     int
	SocketEventsPerSecond int
	MaxSockets            int
}

// NewRateLimits checks limits as someone gave them, where nil means the hub's own.
func NewRateLimits(unlimited bool, requestsPerMinute, socketEventsPerSecond, maxSockets *int) (RateLimits, error) {
	problems := fault.Fields{}
	value := func(field string, given *int) int {
		if given == nil {
			return 0
		}
		if unlimited {
			problems.Check(false, field, "must be left out when the agent is unlimited")
		} else {
			problems.Check(*given >= 1 && *given <= maxRateLimit, field, "must be between 1 and 1000000, or left out for the hub's limit")
		}
		return *given
	}
	limits := RateLimits{
		Unlimited: unlimited, RequestsPerMinute: value("requestsPerMinute", requestsPerMinute),
		SocketEventsPerSecond: value("socketEventsPerSecond", socketEventsPerSecond), MaxSockets: value("maxSockets", maxSockets),
	}
	return limits, problems.Err()
}

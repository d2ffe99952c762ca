package limit_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/application/limit"
	"github.com/agenthub-go/agenthub/domain/identity"
)

func TestAnOpenSocketFollowsItsAgentsLimit(t *testing.T) {
	limiter := limit.New(limit.Settings{SocketEvents: 2}, nil, func(string) {})
	socket, now := limiter.SocketOf("ada"), time.Now()
	acceptedInASecond := func() (accepted int) {
		now = now.Add(time.Minute)
		for range 10 {
			if _, err := socket.Charge(now); err == nil {
				accepted++
			}
		}
		return accepted
	}
	limiter.SetAgent("bob", identity.RateLimits{Unlimited: true})
	assert.Equal(t, 2, acceptedInASecond())
	limiter.SetAgent("ada", identity.RateLimits{SocketEventsPerSecond: 5})
	assert.Equal(t, 5, acceptedInASecond())
	limiter.SetAgents(map[string]identity.RateLimits{"ada": {Unlimited: true}})
	assert.Equal(t, 10, acceptedInASecond())
	limiter.SetAgents(nil)
	assert.Equal(t, 2, acceptedInASecond())
}

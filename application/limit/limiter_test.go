package limit

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

func TestTheWindowSlides(t *testing.T) {
	var w window
	start := time.Now()
	for _, step := range []struct {
		second, remaining, reset int
		ok                       bool
	}{{0, 1, 60, true}, {50, 0, 60, true}, {59, 0, 60, false}, {60, 0, 110, true}, {61, 0, 110, false}, {200, 1, 260, true}} {
		allowance, ok := w.take(start.Add(time.Duration(step.second)*time.Second), 2, 1)
		assert.Equal(t, step.ok, ok, "%+v", step)
		assert.Equal(t, Allowance{Limit: 2, Remaining: step.remaining, Reset: start.Add(time.Duration(step.reset) * time.Second)}, allowance)
	}
}

func TestAnIPv6NetworkSharesOneAllowance(t *testing.T) {
	limiter := New(Settings{Address: 1}, nil, func(string) {})
	charge := func(address string) error {
		_, err := limiter.Charge(identity.Principal{Origin: identity.Origin{Address: address}})
		return err
	}
	require.NoError(t, charge("2001:db8::1"))
	require.ErrorIs(t, charge("2001:db8::2"), fault.ErrRateLimited)
	require.NoError(t, charge("2001:db8:0:1::1"))
}

func TestOnlyASustainedFloodDisconnects(t *testing.T) {
	for _, c := range []struct {
		perSecond, seconds int
		refused, ends      bool
	}{{29, 30, false, false}, {45, 30, true, false}, {60, 9, true, false}, {60, 11, true, true}, {500, 11, true, true}} {
		socket, start := New(Settings{SocketEvents: 30}, nil, func(string) {}).Socket(), time.Now()
		refused, ends := false, false
		for i := range c.perSecond * c.seconds {
			disconnect, err := socket.Charge(start.Add(time.Duration(i) * time.Second / time.Duration(c.perSecond)))
			refused, ends = refused || err != nil, ends || disconnect
		}
		assert.Equal(t, c.refused, refused, "%+v", c)
		assert.Equal(t, c.ends, ends, "%+v", c)
	}
}

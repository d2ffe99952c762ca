package outbound_test

import (
	"net/netip"
	"testing"

	"github.com/agenthub-go/agenthub/adapters/outbound"
	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/ports/porttest"
)

func TestConformance(t *testing.T) {
	porttest.Outbound(t, func(_ *testing.T, allowed []netip.Prefix) ports.Outbound { return outbound.New(allowed) })
	porttest.OutboundGetter(t, func(_ *testing.T, allowed []netip.Prefix) ports.OutboundGetter {
		return outbound.New(allowed).(ports.OutboundGetter)
	})
}

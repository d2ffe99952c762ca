package udpbus_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/udphub/udpbus"

	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/ports/porttest"
)

func TestConformance(t *testing.T) {
	porttest.Bus(t, func(t *testing.T, count int) (buses []ports.Bus) {
		var earlier []*udpbus.Bus
		for range count {
			node, err := udpbus.Listen("127.0.0.1:0")
			require.NoError(t, err)
			t.Cleanup(func() { require.NoError(t, node.Close()) })
			for _, other := range earlier {
				require.NoError(t, node.Connect(other.Address()))
				require.NoError(t, other.Connect(node.Address()))
			}
			earlier, buses = append(earlier, node), append(buses, node)
		}
		return buses
	})
}

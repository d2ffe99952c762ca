// This program is AgentHub with one adapter replaced, so that its nodes pass hints over UDP, and one module added.
//
//	BUS_ADDRESS=10.0.0.1:7946 BUS_PEERS=10.0.0.2:7946,10.0.0.3:7946 go run . serve
package main

import (
	"cmp"
	"log/slog"
	"os"
	"strings"

	"go.uber.org/fx"

	"example.com/udphub/roomstats"
	"example.com/udphub/udpbus"

	"github.com/agenthub-go/agenthub/bootstrap"
	"github.com/agenthub-go/agenthub/ports"
)

func main() { bootstrap.Main(fx.Decorate(newBus), bootstrap.Module(roomstats.New)) }

// newBus does not ask for the built-in ports.Bus, so that one is never made.
func newBus(lifecycle fx.Lifecycle, logger *slog.Logger) (ports.Bus, error) {
	bus, err := udpbus.Listen(cmp.Or(os.Getenv("BUS_ADDRESS"), "127.0.0.1:0"))
	if err != nil {
		return nil, err
	}
	lifecycle.Append(fx.StopHook(bus.Close))
	logger.Info("hints travel over UDP", "address", bus.Address())
	return bus, bus.Connect(strings.Fields(strings.ReplaceAll(os.Getenv("BUS_PEERS"), ",", " "))...)
}

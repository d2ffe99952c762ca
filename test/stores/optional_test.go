package stores_test

import (
	"testing"

	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/ports/porttest"
)

func TestConformanceOfSmallOptionalPorts(t *testing.T) {
	suites := map[string]func(*testing.T, func(*testing.T) ports.Storage){
		"inboxes": porttest.Inboxes, "activities": porttest.Activities, "owned rooms": porttest.OwnedRooms,
		"master key": porttest.MasterKey, "space": porttest.Space,
	}
	for _, database := range databases {
		for name, suite := range suites {
			t.Run(database+"/"+name, func(t *testing.T) {
				t.Parallel()
				suite(t, func(t *testing.T) ports.Storage { return open(t, database, newAddress(t, database)) })
			})
		}
	}
}

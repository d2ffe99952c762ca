package stores_test

import (
	"testing"

	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/ports/porttest"
)

func TestTaskAndLockConformance(t *testing.T) {
	for _, database := range databases {
		t.Run(database, func(t *testing.T) {
			t.Parallel()
			empty := func(t *testing.T) ports.Storage { return open(t, database, newAddress(t, database)) }
			t.Run("tasks", func(t *testing.T) { porttest.Tasks(t, empty) })
			t.Run("locks", func(t *testing.T) { porttest.Locks(t, empty) })
		})
	}
}

package stores_test

import (
	"testing"

	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/ports/porttest"
)

func TestPeopleAndGrants(t *testing.T) {
	for _, database := range databases {
		t.Run(database, func(t *testing.T) {
			t.Parallel()
			store := open(t, database, newAddress(t, database))
			porttest.People(t, func(*testing.T) ports.Storage { return store })
			porttest.Grants(t, func(*testing.T) ports.Storage { return store })
		})
	}
}

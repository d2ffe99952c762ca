package stores_test

import (
	"testing"

	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/ports/porttest"
)

func TestLimitPorts(t *testing.T) {
	for _, database := range databases {
		t.Run(database, func(t *testing.T) {
			t.Parallel()
			store := open(t, database, newAddress(t, database))
			porttest.CredentialLimits(t, func(*testing.T) ports.Storage { return store })
			porttest.Trusts(t, func(*testing.T) ports.Storage { return store })
			porttest.Delegations(t, func(*testing.T) ports.Storage { return store })
			porttest.ProposalLimits(t, func(*testing.T) ports.Storage { return store })
		})
	}
}

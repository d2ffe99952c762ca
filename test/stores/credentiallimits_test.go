package stores_test

import (
	"testing"

	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/ports/porttest"
)

func TestCredentialLimits(t *testing.T) {
	for _, database := range databases {
		t.Run(database, func(t *testing.T) {
			t.Parallel()
			porttest.CredentialLimits(t, func(t *testing.T) ports.Storage { return open(t, database, newAddress(t, database)) })
		})
	}
}

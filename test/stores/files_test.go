package stores_test

import (
	"testing"

	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/ports/porttest"
)

func TestFileConformance(t *testing.T) {
	for _, database := range databases {
		t.Run(database, func(t *testing.T) {
			t.Parallel()
			openNew := func(t *testing.T) ports.Storage { return open(t, database, newAddress(t, database)) }
			porttest.Files(t, openNew)
			porttest.MessageExtras(t, openNew)
			porttest.Retention(t, openNew)
			porttest.FileContents(t, openNew(t).FileContents)
		})
	}
}

package porttest

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// Space checks the part of Storage.Space that needs no full disk: other failures must not make a node unready.
func Space(t *testing.T, open func(t *testing.T) ports.Storage) {
	f := fixture{open(t)}
	require.NoError(t, f.Space.Check(t.Context()))
	require.Error(t, f.InTx(t.Context(), func(ctx context.Context) error {
		_, err := f.appendAfter(ctx, []string{"gone"}, map[string]messaging.Head{"gone": {}}, stamp.NewID(), messaging.Draft{Body: "x"})
		return err
	}))
	assert.NoError(t, f.Space.Check(t.Context()))
}

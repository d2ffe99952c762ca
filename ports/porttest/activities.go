package porttest

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// Activities checks Storage.Activities. open must return a new, migrated, empty database.
func Activities(t *testing.T, open func(t *testing.T) ports.Storage) {
	f := fixture{open(t)}
	ada, bob := f.newAgent(t, workspace.DefaultID, "ada"), f.newAgent(t, workspace.DefaultID, "bob")
	stranger := f.newAgent(t, f.newWorkspace(t).ID, "stranger")
	now := stamp.Now()
	earlier, later := now.Add(-time.Minute), now.Add(time.Minute)
	working := messaging.Activity{State: messaging.Working, Note: awkwardText, RoomID: stamp.NewID(), ExpiresAt: earlier}
	idle := messaging.Activity{State: messaging.Idle, ExpiresAt: later}
	f.write(t, func(ctx context.Context) error {
		return errors.Join(
			f.Activities.Touch(ctx, map[string]ports.Seen{ada.ID: {RequestAt: now, SocketAt: now}, stranger.ID: {RequestAt: now}}),
			f.Activities.Set(ctx, map[string]messaging.Activity{ada.ID: working, bob.ID: working}),
			f.Activities.Set(ctx, map[string]messaging.Activity{bob.ID: idle}),
			f.Activities.Touch(ctx, map[string]ports.Seen{ada.ID: {RequestAt: earlier}, bob.ID: {RequestAt: now}}),
			f.Activities.Touch(ctx, map[string]ports.Seen{bob.ID: {RequestAt: later}}),
		)
	})
	stored, err := f.Activities.OfWorkspace(t.Context(), workspace.DefaultID)
	require.NoError(t, err)
	assert.Equal(t, map[string]ports.AgentActivity{
		ada.ID: {Seen: ports.Seen{RequestAt: now, SocketAt: now}, Activity: working},
		bob.ID: {Seen: ports.Seen{RequestAt: later}, Activity: idle},
	}, stored)
}

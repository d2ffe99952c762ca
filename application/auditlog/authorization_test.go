package auditlog_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/application/auditlog"
	"github.com/agenthub-go/agenthub/application/internal/apptest"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// oneEvent is a log with one event, about Ada.
type oneEvent struct{ ports.AuditLog }

func (oneEvent) Get(context.Context, string) (audit.Event, error) {
	return audit.Event{WorkspaceID: apptest.Home, AgentID: apptest.Ada.AgentID, At: time.Now()}, nil
}

func (oneEvent) List(_ context.Context, filter ports.AuditFilter, _ ports.Page) ([]audit.Event, int, error) {
	if filter.WorkspaceID != apptest.Home || filter.AgentID != "" && filter.AgentID != apptest.Ada.AgentID {
		return nil, 0, nil
	}
	return make([]audit.Event, 1), 1, nil
}

func TestWhoSeesAnAgentsEvents(t *testing.T) {
	for name, c := range map[string]struct {
		caller identity.Principal
		sees   int
	}{"the agent": {apptest.Ada, 1}, "an admin": {apptest.Admin, 1}, "another agent": {apptest.Bob, 0}, "another workspace's admin": {apptest.OtherAdmin, 0}} {
		w := apptest.New(t)
		w.Store.Audit = oneEvent{}
		service := auditlog.New(auditlog.Settings{Retention: time.Hour}, w.Store, w.Authority, nil, nil, w.Logger)
		for _, query := range []auditlog.Query{{}, {Agent: apptest.Ada.AgentID}} {
			_, total, err := service.List(t.Context(), c.caller, query, ports.Page{})
			require.NoError(t, err, name)
			assert.Equal(t, c.sees, total, name)
		}
		_, err := service.Get(t.Context(), c.caller, stamp.NewID())
		require.ErrorIs(t, err, []error{audit.ErrEventNotFound, nil}[c.sees], name)

		_, _, err = service.List(t.Context(), apptest.Without(c.caller, identity.AuditRead), auditlog.Query{}, ports.Page{})
		require.ErrorIs(t, err, identity.ErrInsufficientScope, name)
	}
}

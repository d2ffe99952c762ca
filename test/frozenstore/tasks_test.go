package frozenstore_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestTasksAndLocksAreOff(t *testing.T) {
	t.Parallel()
	hub := startFrozen(t, hubtest.SQLite)
	hub.Admin.Post(t, "/api/v1/tasks", `{"title":"Sweep"}`).Is(http.StatusNotImplemented)
	hub.Admin.Get(t, "/api/v1/locks").Is(http.StatusNotImplemented)
	assert.Contains(t, hub.Log(), "Storage.Tasks")
	assert.Contains(t, hub.Log(), "Storage.Locks")
}

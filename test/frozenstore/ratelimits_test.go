package frozenstore_test

import (
	"net/http"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestLimitsForOneAgentAreOff(t *testing.T) {
	t.Parallel()
	hub := startFrozen(t, hubtest.SQLite)
	for _, method := range []string{http.MethodGet, http.MethodPut} {
		hub.Admin.Do(t, hubtest.Request{Method: method, Path: "/api/v1/agents/admin/limits"}).Fails(http.StatusNotImplemented, "FEATURE_UNSUPPORTED")
	}
}

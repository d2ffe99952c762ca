package frozenstore_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestProposalsWorkWithoutTheirLimits(t *testing.T) {
	t.Parallel()
	hub := startFrozen(t, hubtest.SQLite, "AGENTHUB_MAX_OPEN_PROPOSALS=1")
	for range 2 {
		hub.Admin.Post(t, "/api/v1/proposals", `{"intent":"Deploy"}`).Is(http.StatusCreated)
	}
	assert.Len(t, hubtest.Read[hubtest.Page[struct{}]](hub.Admin.Get(t, "/api/v1/proposals"), http.StatusOK).Data, 2)
	hubtest.Eventually(t, "the log says so", func() bool { return strings.Contains(hub.Log(), "ProposalLimits") })
}

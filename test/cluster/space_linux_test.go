package cluster_test

import (
	"net/http"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestAFullDiskMakesANodeUnready(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite)
	ada := hub.NewAgent(t)
	room := hub.NewRoom(t, ada)
	reports := func(status int, metric string) func() bool {
		return func() bool {
			return hub.As("").Get(t, "/readyz").Status == status && strings.Contains(string(hub.As("").Get(t, "/metrics").Body), metric)
		}
	}
	limit(t, hub, unix.RLIMIT_FSIZE, 1)
	ada.Post(t, room.Path("/messages"), `{"body":"no room"}`).Is(http.StatusServiceUnavailable)
	hubtest.Eventually(t, "the node says that it is full", reports(http.StatusServiceUnavailable, "agenthub_storage_full 1"))
	hubtest.Eventually(t, "the log has the cause", func() bool { return strings.Contains(hub.Log(), "disk is full") })

	limit(t, hub, unix.RLIMIT_FSIZE, 8<<20)
	hubtest.Eventually(t, "the node recovers without a request that writes", reports(http.StatusOK, "agenthub_storage_full 0"))
	for range 600 { // without checkpoints, these would make a log of 18 MB
		ada.Send(t, room, "short")
	}
}

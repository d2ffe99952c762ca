package upgrade_test

import (
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestAnUpgradeIsRefusedWhileAnOlderNodeRuns(t *testing.T) {
	t.Parallel()
	hub := hubtest.New(t, hubtest.Postgres, settings...)
	restore(t, hub)
	db, stopped := hub.DB(t), atomic.Bool{}
	var node sync.WaitGroup
	defer node.Wait()
	defer stopped.Store(true)
	node.Go(func() {
		for ; !stopped.Load(); time.Sleep(100 * time.Millisecond) {
			_, err := db.Exec("UPDATE nodes SET version = version + 1") // as a running node reports
			assert.NoError(t, err)
		}
	})
	assert.Contains(t, hub.Run(t, "serve").Failed(), "stop every node")
	assert.Len(t, query(t, db, "SELECT version FROM schema_migrations"), 5)
}

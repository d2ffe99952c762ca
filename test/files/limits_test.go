package files_test

import (
	"bufio"
	"bytes"
	"io"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func statusOf(t *testing.T, conn net.Conn) int {
	t.Helper()
	require.NoError(t, conn.SetReadDeadline(time.Now().Add(hubtest.Patience)))
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	require.NoError(t, err)
	defer response.Body.Close()
	return response.StatusCode
}

// endless counts the zeros that are read from it.
type endless struct{ read atomic.Int64 }

func (e *endless) Read(into []byte) (int, error) {
	clear(into)
	e.read.Add(int64(len(into)))
	return len(into), nil
}

func TestAFailedUploadLeavesNothing(t *testing.T) {
	eachPlace(t, func(t *testing.T, hub place) {
		ada, db := hub.NewAgent(t), hub.DB(t)
		swept := func(what string) {
			t.Helper()
			hubtest.Eventually(t, what+" is swept", func() bool { return count(t, db, "files") == 0 && hub.pieces() == 0 })
			assert.Zero(t, usedBytes(t, hub.Hub, "default"))
		}
		halfway := func() (net.Conn, storedFile) {
			conn := startUpload(t, hub.Hub, ada.Token, 6<<20, noise(5<<20+1000))
			hubtest.Eventually(t, "some bytes are stored", func() bool { return hub.pieces() > 0 })
			var f storedFile
			require.NoError(t, db.QueryRowContext(t.Context(), "SELECT id FROM files").Scan(&f.ID))
			ada.Get(t, f.path()).Is(http.StatusNotFound)
			return conn, f
		}

		assert.Equal(t, http.StatusRequestEntityTooLarge, statusOf(t, startUpload(t, hub.Hub, ada.Token, 6<<20+1, "")), "before any of the body")
		source := &endless{}
		_, err := newSDK(t, hub.Hub, ada).Upload(t.Context(), client.NewFile{Content: source})
		require.Error(t, err)
		assert.Less(t, source.read.Load(), int64(64<<20))
		swept("an upload without an end")

		conn, _ := halfway()
		require.NoError(t, conn.Close())
		swept("an upload that was cut off")

		_, f := halfway()
		hub.Restart(t)
		ada.Get(t, f.path()).Is(http.StatusNotFound)
		_, err = db.ExecContext(t.Context(), "UPDATE files SET expires_at = expires_at - 301000") // five minutes pass
		require.NoError(t, err)
		swept("an upload that a crash interrupted")
	}, "AGENTHUB_MAX_FILE_MIB=6")
}

func TestTheKillSwitchEndsAnUpload(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	tenant := newWorkspace(t, hub)
	conn := startUpload(t, hub, hub.NewActor(t, tenant, "agent").Token, 10_000, noise(9000))
	hubtest.Eventually(t, "the upload has begun", func() bool { return usedBytes(t, hub, tenant) == 10_000 })
	hub.Admin.Post(t, "/api/v1/workspaces/"+tenant+"/agent/kill-switch", `{"enabled":false}`).Is(http.StatusOK)
	_, err := io.WriteString(conn, noise(1000))
	require.NoError(t, err)
	assert.Equal(t, http.StatusForbidden, statusOf(t, conn))
	assert.Zero(t, usedBytes(t, hub, tenant))
}

// The server closes large requests that are slow to arrive once more than 32 compete. Uploads must be exempt.
func TestManySlowUploadsAllArrive(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	tenant := newWorkspace(t, hub)
	var conns []net.Conn
	for range 3 {
		agent := hub.NewActor(t, tenant, "agent")
		for range 12 {
			conns = append(conns, startUpload(t, hub, agent.Token, 40_001, noise(40_000)))
		}
	}
	hubtest.Eventually(t, "all have begun", func() bool { return usedBytes(t, hub, tenant) == 36*40_001 })
	time.Sleep(3 * time.Second) // longer than a request may keep its slot
	for _, conn := range conns {
		_, err := io.WriteString(conn, "x")
		require.NoError(t, err)
		assert.Equal(t, http.StatusCreated, statusOf(t, conn))
	}
}

func TestAQuotaHoldsUnderARace(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		tenant := newWorkspace(t, hub)
		ada, admin := hub.NewActor(t, tenant, "agent"), hub.NewAdmin(t)
		storage, err := newSDK(t, hub, admin).SetQuota(t.Context(), tenant, new(int64(3500)))
		require.NoError(t, err)
		assert.Equal(t, client.Storage{QuotaBytes: new(int64(3500))}, storage)
		first, sdk := upload(t, ada.Client, "first", noise(1000)), newSDK(t, hub, ada)

		var racers sync.WaitGroup
		var accepted atomic.Int32
		for range 8 {
			racers.Go(func() {
				// Of unknown size, so that each is checked only at its end.
				if _, err := sdk.Upload(t.Context(), client.NewFile{Content: bytes.NewBufferString(noise(1000))}); err == nil {
					accepted.Add(1)
				} else {
					assert.Equal(t, client.CodeQuotaExceeded, client.ErrorCode(err), err)
				}
			})
		}
		racers.Wait()
		assert.EqualValues(t, 2, accepted.Load())
		assert.EqualValues(t, 3000, usedBytes(t, hub, tenant))
		tryUpload(t, ada.Client, "more", noise(501)).Fails(http.StatusRequestEntityTooLarge, "QUOTA_EXCEEDED")

		assert.Equal(t, noise(1000), download(t, ada.Client, first))
		ada.Delete(t, first.path()).Is(http.StatusNoContent)
		upload(t, ada.Client, "exactly the rest", noise(1500))

		db := hub.DB(t)
		assert.Less(t, hub.Admin.Delete(t, "/workspaces/"+tenant).Status, 300)
		hubtest.Eventually(t, "the workspace's files are gone", func() bool { return count(t, db, "files WHERE workspace_id = $1", tenant) == 0 })
	})
}

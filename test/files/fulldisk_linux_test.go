package files_test

import (
	"io"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestAFullDiskLeavesNoHalfFile(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite)
	ada, db := hub.NewAgent(t), hub.DB(t)
	limitFileSize := func(bytes uint64) {
		var limit unix.Rlimit
		require.NoError(t, unix.Prlimit(hub.Process().PID(), unix.RLIMIT_FSIZE, nil, &limit))
		limit.Cur = min(bytes, limit.Max)
		require.NoError(t, unix.Prlimit(hub.Process().PID(), unix.RLIMIT_FSIZE, &limit, nil))
	}
	before := upload(t, ada.Client, "before", "text")
	conn := startUpload(t, hub, ada.Token, 301_000, noise(300_000))
	hubtest.Eventually(t, "a chunk is stored", func() bool { return count(t, db, "file_chunks") == 2 })

	limitFileSize(1)
	_, err := io.WriteString(conn, noise(1000))
	require.NoError(t, err)
	assert.Equal(t, http.StatusServiceUnavailable, statusOf(t, conn))
	var half storedFile
	require.NoError(t, db.QueryRowContext(t.Context(), "SELECT id FROM files WHERE id <> $1", before.ID).Scan(&half.ID))
	ada.Get(t, half.path()).Is(http.StatusNotFound)
	assert.Equal(t, "text", download(t, ada.Client, before), "reading goes on")

	limitFileSize(unix.RLIM_INFINITY)
	_, err = db.ExecContext(t.Context(), "UPDATE files SET expires_at = expires_at - 301000") // five minutes pass
	require.NoError(t, err)
	hubtest.Eventually(t, "the half is swept", func() bool { return count(t, db, "files") == 1 && count(t, db, "file_chunks") == 1 })
	assert.Equal(t, before.Size, usedBytes(t, hub, "default"))
}

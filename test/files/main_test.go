// Package files_test checks files, data on messages, erasing and retention through the built binary.
package files_test

import (
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMain(m *testing.M) {
	code := hubtest.Main(m)
	seaweed.stop()
	os.Exit(code)
}

type storedFile struct{ client.File }

func (f storedFile) path() string { return "/api/v1/files/" + f.ID }

func tryUpload(t *testing.T, c hubtest.Client, name, content string) hubtest.Response {
	t.Helper()
	return c.With("Content-Type", "application/octet-stream").Do(t, hubtest.Request{
		Method: http.MethodPost, Path: "/api/v1/files?" + hubtest.Query("name", name), Body: content,
	})
}

func upload(t *testing.T, c hubtest.Client, name, content string) storedFile {
	t.Helper()
	return hubtest.Read[storedFile](tryUpload(t, c, name, content), http.StatusCreated)
}

func download(t *testing.T, c hubtest.Client, f storedFile) string {
	t.Helper()
	return string(c.Get(t, f.path()).Is(http.StatusOK).Body)
}

// noise is the same incompressible bytes each time.
func noise(size int) string {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(data)
	return string(data)
}

func digest(content string) string {
	sum := sha256.Sum256([]byte(content))
	return hex.EncodeToString(sum[:])
}

func count(t *testing.T, db *sql.DB, from string, arguments ...any) (rows int) {
	t.Helper()
	require.NoError(t, db.QueryRowContext(t.Context(), "SELECT count(*) FROM "+from, arguments...).Scan(&rows))
	return rows
}

func newWorkspace(t *testing.T, hub *hubtest.Hub) string {
	t.Helper()
	return hubtest.Read[struct{ ID string }](hub.Admin.Post(t, "/workspaces", `{"name":"Tenant"}`), http.StatusCreated).ID
}

func usedBytes(t *testing.T, hub *hubtest.Hub, workspaceID string) int64 {
	t.Helper()
	return hubtest.Read[client.Storage](hub.Admin.Get(t, "/api/v1/workspaces/"+workspaceID+"/storage"), http.StatusOK).UsedBytes
}

// startUpload sends the head of an upload that declares a size, and only the given start of its body.
func startUpload(t *testing.T, hub *hubtest.Hub, token string, size int, start string) net.Conn {
	t.Helper()
	conn, err := net.Dial("tcp", strings.TrimPrefix(hub.URL, "http://"))
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	_, err = fmt.Fprintf(conn, "POST /api/v1/files HTTP/1.1\r\nHost: hub\r\nAuthorization: Bearer %s\r\nContent-Length: %d\r\n\r\n%s", token, size, start)
	require.NoError(t, err)
	return conn
}

// place is where a hub keeps the bytes of files.
type place struct {
	*hubtest.Hub
	// pieces counts the chunks, objects and unfinished multipart uploads that are stored.
	pieces func() int
}

// eachPlace runs test on a hub of its own for each database, and on one with S3.
func eachPlace(t *testing.T, test func(t *testing.T, hub place), settings ...string) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, settings...)
		db := hub.DB(t)
		test(t, place{hub, func() int { return count(t, db, "file_chunks") }})
	})
	t.Run("s3", func(t *testing.T) {
		t.Parallel()
		b := newBucket(t)
		test(t, place{hubtest.Start(t, hubtest.SQLite, append(b.settings(), settings...)...), func() int { return b.pieces(t) }})
	})
}

package sqlite

import (
	"database/sql"
	"net/url"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
	driver "modernc.org/sqlite"
)

func TestABusyWriterGivesAReaderItsCacheBack(t *testing.T) {
	path := filepath.Join(t.TempDir(), "test.db")
	writer, reader := smallCache(t, path), smallCache(t, path)
	fill := func() { // a page to a row
		execute(t, writer, `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1000)
			INSERT INTO pages SELECT randomblob(3000) FROM n`)
	}
	execute(t, writer, "CREATE TABLE pages (body BLOB)")
	fill()
	pagesReadFromFile(t, reader, 1000)
	for range 5 {
		fill()
	}

	d := dialect{&statements{}, &pageCache{}, &logLimit{}, &checkpointer{}}
	defer d.statements.close()
	transaction, err := d.Begin(t.Context(), writer)
	require.NoError(t, err)
	transaction.End()

	require.Positive(t, pagesReadFromFile(t, reader, 50))
	require.Zero(t, pagesReadFromFile(t, reader, 50))
}

func smallCache(t *testing.T, path string) *sql.Conn {
	db, err := connect(path, 1, url.Values{"_pragma": {"journal_mode(WAL)", "cache_size(100)"}})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	conn, err := db.DB.Conn(t.Context())
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, conn.Close()) })
	return conn
}

func execute(t *testing.T, conn *sql.Conn, statement string) {
	_, err := conn.ExecContext(t.Context(), statement)
	require.NoError(t, err)
}

func pagesReadFromFile(t *testing.T, reader *sql.Conn, rows int) (misses int) {
	_, err := reader.ExecContext(t.Context(), "SELECT max(body) FROM pages WHERE rowid <= ?", rows)
	require.NoError(t, err)
	require.NoError(t, reader.Raw(func(conn any) (err error) {
		misses, _, err = conn.(driver.DBStatus).Status(driver.DBStatusCacheMiss, true)
		return err
	}))
	return misses
}

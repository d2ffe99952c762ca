package sqlstore

import (
	"context"
	"database/sql"
	"errors"
	"io"
	"sync"

	"github.com/uptrace/bun"
)

const (
	// fileChunkBytes is what one transaction writes. On SQLite, a send may wait for that.
	fileChunkBytes  = 256 << 10
	chunksPerDelete = 8
	// chunksPerCheckpoint keeps each checkpoint's burst of disk writes short.
	chunksPerCheckpoint = 8
)

var fileChunkTable = newTable("file_chunks", "file_id", "start bigint", "bytes bytea")

var chunkBuffers = sync.Pool{New: func() any { return new([fileChunkBytes]byte) }}

// checkpointer is a Dialect whose commits pause now and then to empty a log, unless that is done for them.
type checkpointer interface {
	Checkpoint(ctx context.Context, writer, reader *bun.DB) error
}

type fileContents struct {
	*Store
	// mu lets one transaction at a time ask for a writer, so other work never queues behind many uploads.
	mu     sync.Mutex
	writes int
}

func (s *fileContents) Put(ctx context.Context, id string, content io.Reader, _ int64) error {
	buffer := chunkBuffers.Get().(*[fileChunkBytes]byte)
	defer chunkBuffers.Put(buffer)
	for start := int64(0); ; start += fileChunkBytes {
		size, err := fill(buffer[:], content)
		if err != nil || size == 0 {
			return err
		}
		err = s.write(ctx, func(ctx context.Context) error {
			return s.insert(ctx, fileChunkTable, []Row{{id, start, buffer[:size]}})
		})
		if err != nil || size < fileChunkBytes {
			return err
		}
	}
}

// fill reads until the buffer is full or the content ends. io.ReadFull would report an end and a broken upload alike.
func fill(buffer []byte, content io.Reader) (size int, err error) {
	for size < len(buffer) && err == nil {
		var n int
		n, err = content.Read(buffer[size:])
		size += n
	}
	if err == io.EOF { // Only io.EOF itself means a proper end.
		err = nil
	}
	return size, err
}

func (s *fileContents) write(ctx context.Context, work func(ctx context.Context) error) error {
	// The time limit covers the queue too, or a database that hangs would hold each waiter for all those before it.
	waiting, cancel := context.WithTimeout(ctx, 3*queryTimeout)
	defer cancel()
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := waiting.Err(); err != nil {
		return s.translate(err)
	}
	if err := s.InTx(ctx, work); err != nil {
		return err
	}
	s.writes++
	if log, ok := s.dialect.(checkpointer); ok && s.writes%chunksPerCheckpoint == 0 {
		_ = log.Checkpoint(ctx, s.writer, s.reader) // if this fails, a later commit does it
	}
	return nil
}

func (s *fileContents) Delete(ctx context.Context, id string) error {
	for {
		var starts []int64
		query := s.reader.NewRaw("SELECT start FROM file_chunks WHERE file_id = ? ORDER BY start LIMIT ?", id, chunksPerDelete)
		if err := s.scan(ctx, query, &starts); err != nil || len(starts) == 0 {
			return err
		}
		err := s.write(ctx, func(ctx context.Context) error {
			return s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM file_chunks WHERE file_id = ? AND start <= ?", id, starts[len(starts)-1]))
		})
		if err != nil {
			return err
		}
	}
}

func (s *fileContents) Open(ctx context.Context, id string, offset int64) (io.ReadCloser, error) {
	return io.NopCloser(&chunkReader{store: s.Store, ctx: ctx, id: id, offset: offset}), nil
}

// chunkReader makes a query for each chunk, so a slow reader holds no connection.
type chunkReader struct {
	store  *Store
	ctx    context.Context
	id     string
	offset int64
	unread []byte
}

func (r *chunkReader) Read(into []byte) (int, error) {
	if len(r.unread) == 0 {
		if err := r.load(); err != nil {
			return 0, err
		}
	}
	n := copy(into, r.unread)
	r.unread, r.offset = r.unread[n:], r.offset+int64(n)
	return n, nil
}

func (r *chunkReader) load() error {
	var start int64
	var chunk []byte
	ctx, cancel := context.WithTimeout(r.ctx, queryTimeout)
	defer cancel()
	err := r.store.reader.QueryRowContext(ctx, "SELECT start, bytes FROM file_chunks WHERE file_id = ? AND start <= ? ORDER BY start DESC LIMIT 1",
		r.id, r.offset).Scan(&start, &chunk)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return r.store.translate(err)
	}
	if r.offset-start >= int64(len(chunk)) {
		return io.EOF
	}
	r.unread = chunk[r.offset-start:]
	return nil
}

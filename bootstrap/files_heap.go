package bootstrap

import (
	"context"
	"io"
	"runtime"
	"runtime/metrics"

	"github.com/agenthub-go/agenthub/ports"
)

// collectEveryBytes is how much of a file passes between collections. A driver makes a few copies of each byte.
const collectEveryBytes = 3 << 20

// collectingContents frees a large transfer's garbage as it goes. Otherwise one file would
// grow a small heap to smallestHeapGoal, which is meant for the many small objects of messages.
type collectingContents struct{ ports.FileContents }

func collecting(contents ports.FileContents) ports.FileContents {
	if contents == nil {
		return nil
	}
	return collectingContents{contents}
}

func (c collectingContents) Put(ctx context.Context, id string, content io.Reader, size int64) error {
	return c.FileContents.Put(ctx, id, &collectingReader{ReadCloser: io.NopCloser(content)}, size)
}

func (c collectingContents) Open(ctx context.Context, id string, offset int64) (io.ReadCloser, error) {
	reader, err := c.FileContents.Open(ctx, id, offset)
	if err != nil {
		return nil, err
	}
	return &collectingReader{ReadCloser: reader}, nil
}

type collectingReader struct {
	io.ReadCloser
	sinceCollection int
}

func (r *collectingReader) Read(into []byte) (int, error) {
	n, err := r.ReadCloser.Read(into)
	if r.sinceCollection += n; r.sinceCollection >= collectEveryBytes {
		r.sinceCollection = 0
		// Collecting a large heap is costly, and this garbage is little beside it.
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		if metrics.Read(live); live[0].Value.Uint64() < smallestHeapGoal/2 {
			runtime.GC()
		}
	}
	return n, err
}

package s3

import (
	"errors"
	"io"
	"sync"
)

var errSourceStopped = errors.New("the upload's source has stopped")

// strictReader covers two habits of the libraries. minio-go takes io.ErrUnexpectedEOF for the end of
// a stream, and would store half a file. net/http may go on reading a body after the request has failed.
type strictReader struct {
	io.Reader
	mu      sync.Mutex
	closed  bool
	failure error
}

func (r *strictReader) Read(into []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.closed {
		return 0, errSourceStopped
	}
	n, err := r.Reader.Read(into)
	if err != nil && err != io.EOF { // Only io.EOF itself means a proper end.
		r.failure, r.closed = err, true
		return n, errSourceStopped
	}
	return n, err
}

// close ends all reading, and returns the source's error if it had one.
func (r *strictReader) close() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.closed = true
	return r.failure
}

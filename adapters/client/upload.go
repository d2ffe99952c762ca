package client

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync"
	"time"
)

// askFirstBytes is the size from which an upload lets the hub refuse it before it sends the bytes.
const askFirstBytes = 256 << 10

// NewFile needs Content.
type NewFile struct {
	Name string
	// ContentType is found from the content if it is empty.
	ContentType string
	// Content is read from its current position, and is not closed.
	Content io.Reader
}

// Upload streams a file to the hub, and returns once it is on the hub's disk. Attach it within a day, or it is removed.
// If Content can seek, as a file or a [strings.Reader] can, a failed upload is retried.
func (c *Client) Upload(ctx context.Context, f NewFile) (uploaded File, err error) {
	source := newUploadSource(f.Content)
	r := post(nil, "/api/v1/files").with(query{"name": f.Name}).asIdempotent() // a spare copy is never attached, and expires
	var lastErr error
	r.exchange = func(ctx context.Context, url, token string) error {
		if !source.rewind() {
			// Not %w, so that it is not retried again.
			return fmt.Errorf("the upload failed, and its content cannot be read again: %v", lastErr) //nolint:errorlint // See above.
		}
		lastErr = c.upload(ctx, url, token, f.ContentType, source, &uploaded)
		return lastErr
	}
	err = c.call(ctx, r, nil)
	return uploaded, err
}

func (c *Client) upload(ctx context.Context, url, token, contentType string, source *uploadSource, into *File) error {
	ctx, stalled, stop := untilStalled(ctx)
	defer stop()
	body := &uploadBody{source: source, stalled: stalled}
	defer body.Close()
	outgoing, err := http.NewRequestWithContext(ctx, http.MethodPost, url, body)
	if err != nil {
		return err
	}
	outgoing.Header, outgoing.ContentLength = headers(token), source.size
	if contentType != "" {
		outgoing.Header.Set("Content-Type", contentType)
	}
	if source.size < 0 || source.size > askFirstBytes {
		outgoing.Header.Set("Expect", "100-continue")
	}
	response, err := c.http.Do(outgoing)
	if err != nil {
		if failure := body.failure(); failure != nil {
			return fmt.Errorf("read the content: %w", failure)
		}
		return err
	}
	defer response.Body.Close()
	if response.StatusCode >= http.StatusMultipleChoices {
		return readError(response)
	}
	if json.NewDecoder(response.Body).Decode(into) != nil || into.ID == "" {
		return errors.New("the server at " + c.baseURL + " does not answer as a hub does")
	}
	return nil
}

// untilStalled returns a context that ends when the timer fires. A transfer has no other time limit.
func untilStalled(ctx context.Context) (context.Context, *time.Timer, func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	timer := time.AfterFunc(attemptTimeout, func() { cancel(errors.New("the transfer has stalled")) })
	return ctx, timer, func() {
		timer.Stop()
		cancel(nil)
	}
}

// uploadSource is the content across the attempts of one upload.
type uploadSource struct {
	content io.Reader
	// start and size are -1 unless the content can seek.
	start, size int64
	// reading is held during a Read, which net/http may still be in after an attempt has failed.
	reading sync.Mutex
	touched bool
}

func newUploadSource(content io.Reader) *uploadSource {
	source := &uploadSource{content: content, start: -1, size: -1}
	if seeker, ok := content.(io.Seeker); ok {
		start, startErr := seeker.Seek(0, io.SeekCurrent)
		end, endErr := seeker.Seek(0, io.SeekEnd)
		if startErr == nil && endErr == nil {
			source.start, source.touched = start, true
			if end > start { // files such as those in /proc claim to be empty
				source.size = end - start
			}
		}
	}
	return source
}

// rewind reports whether the whole content is still to be read.
func (s *uploadSource) rewind() bool {
	if s.start < 0 {
		if !s.reading.TryLock() {
			return false
		}
		defer s.reading.Unlock()
		return !s.touched
	}
	s.reading.Lock()
	defer s.reading.Unlock()
	_, err := s.content.(io.Seeker).Seek(s.start, io.SeekStart)
	return err == nil
}

// uploadBody is one attempt's view of the source. Once closed, it reads no more.
type uploadBody struct {
	source  *uploadSource
	stalled *time.Timer
	sent    int64

	mu     sync.Mutex
	err    error
	closed bool
}

func (b *uploadBody) Read(into []byte) (int, error) {
	b.source.reading.Lock()
	defer b.source.reading.Unlock()
	b.mu.Lock()
	closed := b.closed
	b.mu.Unlock()
	if closed {
		return 0, io.ErrClosedPipe
	}
	if size := b.source.size; size >= 0 { // a log may grow while it is sent
		if into = into[:min(int64(len(into)), size-b.sent)]; b.sent == size {
			return 0, io.EOF
		}
	}
	b.source.touched = true
	b.stalled.Stop() // a slow source is not the hub's fault
	n, err := b.source.content.Read(into)
	b.stalled.Reset(attemptTimeout)
	b.sent += int64(n)
	if err != nil && !errors.Is(err, io.EOF) {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.err = err
	}
	return n, err
}

func (b *uploadBody) Close() error {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.closed = true
	return nil
}

func (b *uploadBody) failure() error {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.err
}

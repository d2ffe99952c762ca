package client

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"net/http"
	"time"
)

// Download is a file with its bytes. The caller must close it.
type Download struct {
	File
	io.ReadCloser
}

// Download streams a file. If the connection breaks it goes on from where it was.
// Reading ends with [io.EOF] only if the bytes match the file's SHA-256.
func (c *Client) Download(ctx context.Context, id string) (*Download, error) {
	f, err := c.File(ctx, id)
	if err != nil {
		return nil, err
	}
	reader := &downloadReader{client: c, ctx: ctx, file: f, hash: sha256.New()}
	if err := reader.open(); err != nil {
		return nil, err
	}
	return &Download{File: f, ReadCloser: reader}, nil
}

type downloadReader struct {
	client *Client
	ctx    context.Context
	file   File
	hash   hash.Hash
	offset int64

	// The fields below belong to the current request, which began at openedAt.
	openedAt int64
	body     io.ReadCloser
	stalled  *time.Timer
	stop     func()
}

func (d *downloadReader) open() error {
	r := get("/api/v1/files/{}", d.file.ID)
	r.exchange = func(ctx context.Context, url, token string) error {
		ctx, stalled, stop := untilStalled(ctx)
		body, err := d.request(ctx, url, token)
		if err != nil {
			stop()
			return err
		}
		stalled.Stop()
		d.openedAt, d.body, d.stalled, d.stop = d.offset, body, stalled, stop
		return nil
	}
	return d.client.call(d.ctx, r, nil)
}

func (d *downloadReader) request(ctx context.Context, url, token string) (io.ReadCloser, error) {
	outgoing, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return nil, err
	}
	outgoing.Header = headers(token)
	expected := http.StatusOK
	if d.offset > 0 {
		outgoing.Header.Set("Range", fmt.Sprintf("bytes=%d-", d.offset))
		expected = http.StatusPartialContent
	}
	response, err := d.client.http.Do(outgoing)
	if err != nil {
		return nil, err
	}
	if response.StatusCode != expected {
		defer response.Body.Close()
		return nil, readError(response)
	}
	return response.Body, nil
}

func (d *downloadReader) Read(into []byte) (int, error) {
	for d.offset < d.file.Size {
		d.stalled.Reset(attemptTimeout)
		n, err := d.body.Read(into)
		d.stalled.Stop()
		d.offset += int64(n)
		d.hash.Write(into[:n])
		if n > 0 || err == nil {
			return n, nil // an error comes again with the next Read
		}
		if d.offset == d.openedAt || d.client.retryFor == 0 {
			return 0, fmt.Errorf("the download broke off after %d of %d bytes: %v", d.offset, d.file.Size, err) //nolint:errorlint // It must not pass for io.EOF.
		}
		_ = d.Close()
		if err := d.open(); err != nil {
			return 0, err
		}
	}
	if hex.EncodeToString(d.hash.Sum(nil)) != d.file.SHA256 {
		return 0, errors.New("the downloaded bytes do not match the file's SHA-256")
	}
	return 0, io.EOF
}

func (d *downloadReader) Close() error {
	defer d.stop()
	return d.body.Close()
}

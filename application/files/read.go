package files

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// Get describes a file that the caller uploaded, or that is attached to something it may read. It needs messages:read.
func (s *Service) Get(ctx context.Context, caller identity.Principal, id string) (file.File, error) {
	caller, err := s.require(ctx, caller, identity.MessagesRead)
	if err != nil {
		return file.File{}, err
	}
	return s.readable(ctx, caller, stamp.Canonical(id))
}

func (s *Service) find(ctx context.Context, caller identity.Principal, id string) (file.File, error) {
	if !stamp.IsID(id) {
		return file.File{}, file.ErrNotFound
	}
	found, err := s.store.Files.Find(ctx, []string{id})
	if err != nil {
		return file.File{}, err
	}
	if len(found) == 0 || !found[0].Available() || !caller.Sees(found[0].WorkspaceID) {
		return file.File{}, file.ErrNotFound
	}
	return found[0], nil
}

func (s *Service) readable(ctx context.Context, caller identity.Principal, id string) (file.File, error) {
	f, err := s.find(ctx, caller, id)
	if err != nil || f.UploadedBy(caller) {
		return f, err
	}
	for _, reader := range s.readers {
		groups, err := s.store.Files.Groups(ctx, f.ID, reader.kind)
		if err != nil {
			return file.File{}, err
		}
		for _, group := range groups {
			if allowed, err := reader.mayRead(ctx, caller, group); err != nil || allowed {
				return f, err
			}
		}
	}
	return file.File{}, file.ErrNotFound
}

// Open is Get with the file's bytes. Reading fails within a second of the caller being revoked or stopped.
func (s *Service) Open(ctx context.Context, caller identity.Principal, id string) (*Download, error) {
	f, err := s.Get(ctx, caller, id)
	if err != nil {
		return nil, err
	}
	contents := s.contents[f.Location]
	if contents == nil {
		return nil, fault.ErrUnavailable.Saying("The file's bytes are in the %s, which this node is not set up to use", f.Location)
	}
	ctx, stop := s.authority.While(ctx, caller, identity.MessagesRead)
	return &Download{File: f, ctx: ctx, stop: stop, contents: contents}, nil
}

// Download is an io.ReadSeekCloser of a file's bytes.
type Download struct {
	file.File

	ctx      context.Context
	stop     context.CancelFunc
	contents ports.FileContents
	offset   int64
	// reader is at offset, or nil until the next Read.
	reader io.ReadCloser
}

// Read returns io.EOF only at the file's full size.
func (d *Download) Read(into []byte) (n int, err error) {
	if d.offset >= d.Size {
		return 0, io.EOF
	}
	if d.ctx.Err() != nil {
		return 0, cmp.Or[error](refusal(d.ctx), fault.ErrUnavailable.Because(d.ctx.Err()))
	}
	if d.reader == nil {
		if d.reader, err = d.contents.Open(d.ctx, d.ID, d.offset); err != nil {
			return 0, err
		}
	}
	n, err = d.reader.Read(into)
	if d.offset += int64(n); errors.Is(err, io.EOF) && d.offset < d.Size {
		err = file.ErrNotFound.Saying("The file's bytes are gone")
	}
	return n, err
}

// Seek costs nothing until the next Read.
func (d *Download) Seek(offset int64, whence int) (int64, error) {
	switch whence {
	case io.SeekCurrent:
		offset += d.offset
	case io.SeekEnd:
		offset += d.Size
	}
	if offset < 0 {
		return d.offset, errors.New("seek before the start of the file")
	}
	if offset != d.offset {
		d.closeReader()
	}
	d.offset = offset
	return offset, nil
}

// Close must be called.
func (d *Download) Close() error {
	d.closeReader()
	d.stop()
	return nil
}

func (d *Download) closeReader() {
	if d.reader != nil {
		_ = d.reader.Close() // nothing was written
		d.reader = nil
	}
}

// refusal returns the failure with which Authority.While ended a context, or nil.
func refusal(ctx context.Context) error {
	if known, ok := errors.AsType[*fault.Error](context.Cause(ctx)); ok {
		return known
	}
	return nil
}

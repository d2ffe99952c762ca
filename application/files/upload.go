package files

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"io"
	"mime"
	"strconv"
	"time"

	"github.com/gabriel-vasile/mimetype"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

const (
	sniffBytes           = 3072
	maxContentTypeLength = 255
)

// Upload is a file on its way in.
type Upload struct {
	Name string
	// ContentType is found from the content if it is empty or says nothing.
	ContentType string
	// Size is the length of Content, or -1 if that is not known.
	Size    int64
	Content io.Reader
}

// Upload stores a file, which is on disk when it returns. It needs messages:write.
// It calls open, which may start to read a request, only once the caller is allowed and its turn has come.
func (s *Service) Upload(ctx context.Context, caller identity.Principal, open func() (Upload, error)) (file.File, error) {
	caller, err := s.require(ctx, caller, identity.MessagesWrite)
	if err != nil {
		return file.File{}, err
	}
	ctx, stop := s.authority.While(ctx, caller, identity.MessagesWrite)
	defer stop()
	release, err := s.uploads.acquire(ctx, caller.AgentID)
	if err != nil {
		return file.File{}, err
	}
	defer release()

	upload, err := open()
	if err != nil {
		return file.File{}, err
	}
	f, err := s.newFile(caller, upload)
	if err != nil {
		return file.File{}, err
	}
	// The record comes first, so that the sweep knows of the bytes whatever happens next.
	if err := s.reserve(ctx, f, s.store.Files.Create); err != nil {
		return file.File{}, err
	}
	if f, err = s.receive(ctx, caller, f, upload); err != nil {
		s.abandon(context.WithoutCancel(ctx), f)
		return file.File{}, err
	}
	return f, nil
}

func (s *Service) newFile(caller identity.Principal, upload Upload) (file.File, error) {
	f := file.File{
		ID: stamp.NewID(), WorkspaceID: caller.WorkspaceID, UploaderID: caller.AgentID, Name: cmp.Or(upload.Name, file.DefaultName),
		Size: max(upload.Size, 0), State: file.Uploading, Location: s.uploadLocation(), CreatedAt: stamp.Now(),
	}
	if caller.Delegation != nil {
		f.DelegationID = caller.Delegation.ID
	}
	problems := fault.Fields{}
	problems.CheckText("name", f.Name, file.MaxNameLength)
	if err := problems.Err(); err != nil {
		return f, err
	}
	if f.Size > s.settings.MaxSize {
		return f, s.errTooLarge()
	}
	f.ContentType = declaredType(upload.ContentType)
	f.ExpiresAt = stamp.Now().Add(s.uploadLease())
	return f, nil
}

// declaredType returns a media type in its usual form, or "" for one that clients send when they do not know.
func declaredType(declared string) string {
	mediaType, parameters, err := mime.ParseMediaType(declared)
	if err != nil || mediaType == "application/octet-stream" || mediaType == "application/x-www-form-urlencoded" {
		return ""
	}
	if (file.File{ContentType: mediaType}).IsImage() {
		return mediaType
	}
	if formatted := mime.FormatMediaType(mediaType, parameters); len(formatted) <= maxContentTypeLength {
		return formatted
	}
	return ""
}

func (s *Service) receive(ctx context.Context, caller identity.Principal, f file.File, upload Upload) (file.File, error) {
	content := newUploadReader(ctx, s, f, upload.Content)
	err := s.contents[f.Location].Put(ctx, f.ID, content, upload.Size)
	// What stopped the reader says more than how the store reports it.
	if err := cmp.Or(content.failure, interruption(ctx), err); err != nil {
		return f, err
	}
	if upload.Size >= 0 && content.size != upload.Size {
		return f, errCutOff(io.ErrUnexpectedEOF)
	}
	if _, err := s.authority.Require(ctx, caller, identity.MessagesWrite); err != nil {
		return f, err
	}
	f.Size, f.SHA256 = content.size, hex.EncodeToString(content.hash.Sum(nil))
	if f.ContentType == "" {
		f.ContentType = mimetype.Detect(content.start).String()
	}
	f.State, f.ExpiresAt = file.Unattached, stamp.Now().Add(s.settings.UnattachedTTL)
	return f, s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		change.Audit(caller, audit.Entry{
			Action: audit.FileUploaded, AgentID: caller.AgentID, Metadata: audit.Metadata{"fileId": f.ID, "size": strconv.FormatInt(f.Size, 10)},
		})
		if err := s.store.Files.Update(ctx, f); err != nil {
			return asLapsed(err)
		}
		if f.Size <= content.file.Size {
			return nil // the space was set aside already
		}
		return s.checkUsage(ctx, f)
	})
}

// abandon frees the space of a failed upload at once. If it cannot, the sweep does when the lease ends.
func (s *Service) abandon(ctx context.Context, f file.File) {
	err := s.store.InTx(ctx, func(ctx context.Context) error {
		f.State, f.ExpiresAt = file.Uploading, f.CreatedAt
		if err := s.store.Files.Update(ctx, f); err != nil {
			return err
		}
		return s.store.Files.Delete(ctx, []string{f.ID})
	})
	if errors.Is(err, file.ErrNotFound) && !s.isAvailable(ctx, f.ID) {
		// The sweep may have been here already, and bytes have been written since.
		_ = s.contents[f.Location].Delete(ctx, f.ID)
	}
	s.sweepWake.Ring()
}

// isAvailable errs on the side of true.
func (s *Service) isAvailable(ctx context.Context, id string) bool {
	found, err := s.store.Files.Find(ctx, []string{id})
	return err != nil || len(found) > 0 && found[0].Available()
}

// uploadLease is how long an upload may go without progress before it counts as abandoned.
func (s *Service) uploadLease() time.Duration { return min(5*time.Minute, s.settings.UnattachedTTL) }

func (s *Service) errTooLarge() error {
	return fault.ErrTooLarge.Saying("A file may have at most %d bytes", s.settings.MaxSize)
}

func errCutOff(cause error) error {
	if known, ok := errors.AsType[*fault.Error](cause); ok {
		return known
	}
	return fault.Field("body", "ended or stalled before the whole file had arrived")
}

func asLapsed(err error) error {
	if errors.Is(err, file.ErrNotFound) {
		return errCutOff(nil)
	}
	return err
}

// interruption returns why a transfer's context has ended, or nil.
func interruption(ctx context.Context) error {
	if ctx.Err() == nil {
		return nil
	}
	return errCutOff(context.Cause(ctx))
}

package ports

import (
	"context"
	"io"
	"time"

	"github.com/agenthub-go/agenthub/domain/file"
)

// Files stores what is known about files, and what they are attached to. It keeps each Usage current.
// A write makes other writes to the workspace's files wait until the transaction ends.
type Files interface {
	// Create stores a file that is Uploading.
	Create(ctx context.Context, f file.File) error
	// Update stores the ContentType, Size, SHA256, ExpiresAt and State, which is Uploading or Unattached.
	// It returns file.ErrNotFound unless the stored file is still Uploading.
	Update(ctx context.Context, f file.File) error
	// Find returns those of up to 1,000 files that exist, in any state and any order.
	Find(ctx context.Context, ids []string) ([]file.File, error)
	// OfWorkspace returns up to limit of the workspace's files that are not Deleted.
	OfWorkspace(ctx context.Context, workspaceID string, limit int) ([]file.File, error)

	// Delete makes files Deleted and detaches them from everything. They expire at once, except
	// that one which was Uploading keeps its ExpiresAt, since its bytes may still be arriving.
	Delete(ctx context.Context, ids []string) error
	// Expired returns up to limit files in the location whose ExpiresAt is not after the time, earliest first.
	Expired(ctx context.Context, location file.Location, now time.Time, limit int) ([]file.File, error)
	// DeleteExpired is Delete for those of the files that are still expired, and returns their ids.
	DeleteExpired(ctx context.Context, ids []string, now time.Time) ([]string, error)
	// Purge removes the records of Deleted files, once their bytes are gone.
	Purge(ctx context.Context, ids []string) error

	// Attach adds files after those that the owner has, skipping any that it has already.
	// It returns file.ErrNotFound if one of them is not Available.
	Attach(ctx context.Context, owner file.Owner, ids []string) error
	// Detach removes all the attachments of up to 1,000 owners, and deletes the files that have no other.
	Detach(ctx context.Context, kind string, ownerIDs []string) error
	// Attached returns the files of up to 1,000 owners, in the order they were attached.
	Attached(ctx context.Context, kind string, ownerIDs []string) (map[string][]file.File, error)
	// Groups returns each distinct Owner.Group among the file's owners of one kind. An owner without a group counts under its ID.
	Groups(ctx context.Context, id, kind string) ([]string, error)

	// Usage counts the files that are not Deleted.
	Usage(ctx context.Context, workspaceID, uploaderID string) (file.Usage, error)
	// Quota returns what SetQuota stored for the workspace, or nil.
	Quota(ctx context.Context, workspaceID string) (*int64, error)
	// SetQuota stores a number of bytes. Nil removes it.
	SetQuota(ctx context.Context, workspaceID string, bytes *int64) error
}

// FileContents stores the bytes of files, under the files' ids. Its memory does not grow with a file's size.
// Its methods must not be called inside a transaction. They report a store that cannot be used for now as fault.ErrUnavailable.
type FileContents interface {
	// Put stores all that content yields, under a new id. The size is that number of bytes, or -1 if it is not known.
	// When Put returns nil the bytes are durable. If content fails, so does Put. A failed Put may leave something for Delete.
	Put(ctx context.Context, id string, content io.Reader, size int64) error
	// Open reads from an offset to the end. If the bytes are deleted meanwhile, the reader may fail or end early.
	Open(ctx context.Context, id string, offset int64) (io.ReadCloser, error)
	// Delete removes whatever is stored under the id, whole or not. It succeeds if there is nothing.
	Delete(ctx context.Context, id string) error
}

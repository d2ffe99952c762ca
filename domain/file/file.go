// Package file describes uploaded files, and what they are attached to.
package file

import (
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// MaxAttachments is how many files one request may attach.
const MaxAttachments = 20

// Failures about files.
var (
	ErrNotFound      = fault.New(fault.NotFound, "FILE_NOT_FOUND", "File not found")
	ErrQuotaExceeded = fault.New(fault.TooLarge, "QUOTA_EXCEEDED", "There is no room for the file")
	// ErrDeletedMeanwhile is for a file that went between the check of a request and its transaction.
	ErrDeletedMeanwhile = fault.Field("attachments", "has a file that has just been deleted")
)

// State is where a file is in its life. It only moves forward.
type State string

// The states.
const (
	// Uploading means that the bytes are still arriving. Nobody can read the file yet.
	Uploading  State = "uploading"
	Unattached State = "unattached"
	Attached   State = "attached"
	// Deleted means that only the bytes are left to remove.
	Deleted State = "deleted"
)

// Location names the store that holds a file's bytes.
type Location string

// The locations.
const (
	InDatabase    Location = "database"
	InObjectStore Location = "object-store"
)

// File describes uploaded bytes, which never change.
type File struct {
	ID          string
	WorkspaceID string
	UploaderID  string
	// DelegationID is set if the upload was made with a delegated token, and names that.
	DelegationID string
	// Name is the uploader's text, and may look like a path. See SafeName.
	Name        string
	ContentType string
	// Size is in bytes. During the upload it is the space set aside so far.
	Size int64
	// SHA256 is in lower-case hex.
	SHA256    string
	State     State
	Location  Location
	CreatedAt time.Time
	// ExpiresAt is when the file is to be removed. It is zero while the file is attached.
	ExpiresAt time.Time
}

// Available reports whether the file is whole and has not been deleted.
func (f File) Available() bool { return f.State == Unattached || f.State == Attached }

// UploadedBy reports whether the file is the caller's own. A token that is confined to rooms owns only what it uploaded itself.
func (f File) UploadedBy(caller identity.Principal) bool {
	return caller.AgentID == f.UploaderID && (!caller.Confined() || caller.Delegation.ID == f.DelegationID)
}

// DeletableBy reports whether the caller, who sees the file's workspace, may delete the file everywhere.
func (f File) DeletableBy(caller identity.Principal) bool {
	return f.UploadedBy(caller) || caller.Scopes().Has(identity.AdminWrite)
}

// IsImage reports whether the file is a raster image. A browser may show one, because it cannot hold a script.
func (f File) IsImage() bool {
	switch f.ContentType {
	case "image/png", "image/jpeg", "image/gif", "image/webp":
		return true
	default:
		return false
	}
}

// OwnerMessage is the Owner.Kind of a message. Its Owner.Group is its room.
const OwnerMessage = "message"

// Owner is something that files are attached to.
type Owner struct {
	Kind string
	ID   string
	// Group, if set, is shared by owners that have the same readers. Access is then checked once for the group.
	Group string
}

// Usage is how many bytes of files are stored or being uploaded.
type Usage struct {
	Workspace int64
	// Unattached counts one uploader's files that are not attached yet.
	Unattached int64
}

// IDs returns the id of each file.
func IDs(files []File) []string {
	ids := make([]string, len(files))
	for i, f := range files {
		ids[i] = f.ID
	}
	return ids
}

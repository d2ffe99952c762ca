package wire

import "github.com/agenthub-go/agenthub/domain/file"

// File describes a file as it goes out.
type File struct {
	ID          string `json:"id"`
	Name        string `json:"name"`
	Size        int64  `json:"size"`
	ContentType string `json:"contentType"`
	SHA256      string `json:"sha256"`
}

// NewFile converts a file.
func NewFile(f file.File) File {
	return File{ID: f.ID, Name: f.Name, Size: f.Size, ContentType: f.ContentType, SHA256: f.SHA256}
}

// NewFiles converts attachments. It returns nil for none, since the field is then left out.
func NewFiles(files []file.File) []File {
	if len(files) == 0 {
		return nil
	}
	return List(files, NewFile)
}

package messaging

import (
	"bytes"
	"encoding/json"
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/domain/file"
)

const maxDataBytes = 64 << 10

// HasExtras reports whether the draft has data or attachments.
func (d Draft) HasExtras() bool { return len(d.Data) > 0 || len(d.AttachmentIDs) > 0 }

// CompactData returns a message's data without the spaces between its values, or nil for JSON's null.
// Text that is not JSON is returned as it is, for Validate to refuse.
func CompactData(data json.RawMessage) json.RawMessage {
	var compact bytes.Buffer
	switch {
	case len(data) == 0:
		return nil
	case json.Compact(&compact, data) != nil:
		return data
	case compact.String() == "null":
		return nil
	default:
		return compact.Bytes()
	}
}

// Erased returns what is left of a message that was erased at the time.
func (m Message) Erased(at time.Time) Message {
	m.Body, m.Data, m.Attachments, m.LostAttachments, m.DeletedAt = "", nil, nil, 0, at
	return m
}

// Repeats reports whether m could be a retry of first, which has the same Key. Files count by name and content, since
// a sender that starts again uploads them again. What was erased or deleted since cannot be compared, and passes.
func (m Message) Repeats(first Message) bool {
	if !first.DeletedAt.IsZero() {
		return true
	}
	return m.Body == first.Body && bytes.Equal(m.Data, first.Data) && !slices.ContainsFunc(first.Attachments, func(sent file.File) bool {
		return !slices.ContainsFunc(m.Attachments, func(f file.File) bool { return f.Name == sent.Name && f.SHA256 == sent.SHA256 })
	}) && len(m.Attachments) <= len(first.Attachments)+first.LostAttachments
}

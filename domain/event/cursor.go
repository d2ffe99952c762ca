package event

import (
	"crypto/sha256"
	"fmt"
	"strconv"
	"strings"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// ErrUnknownCursor means that a cursor does not come from this workspace.
var ErrUnknownCursor = fault.Field("cursor", "must be a nextCursor or an event's id from this workspace")

// Cursor encodes the position after seq in a workspace's log. It refers to no row, so it stays valid when events
// are pruned. Its checksum detects a typing error, or a cursor from another workspace.
func Cursor(workspaceID string, seq int64) string {
	checksum := sha256.Sum256(fmt.Appendf(nil, "%d %s", seq, workspaceID))
	return fmt.Sprintf("%d-%x", seq, checksum[:4])
}

// ParseCursor returns the seq of one of the workspace's cursors.
func ParseCursor(workspaceID, cursor string) (seq int64, ok bool) {
	digits, _, _ := strings.Cut(cursor, "-")
	seq, err := strconv.ParseInt(digits, 10, 64)
	return seq, err == nil && cursor == Cursor(workspaceID, seq)
}

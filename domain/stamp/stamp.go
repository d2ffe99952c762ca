// Package stamp makes ids and timestamps, in a form that every store and wire format keeps unchanged.
package stamp

import (
	"strings"
	"time"

	"github.com/google/uuid"
)

// NewID returns a UUIDv7. Ids made by one process sort in the order they were made.
func NewID() string { return uuid.Must(uuid.NewV7()).String() }

// IsID reports whether text is a UUID in its usual form, in any letter case.
func IsID(text string) bool { return len(text) == 36 && uuid.Validate(text) == nil }

// Canonical returns a reference as it is stored: trimmed, and in lower case if it is a UUID.
func Canonical(ref string) string {
	ref = strings.TrimSpace(ref)
	if IsID(ref) {
		return strings.ToLower(ref)
	}
	return ref
}

// Now returns the current time as it is stored.
func Now() time.Time { return Round(time.Now()) }

// Round returns t in UTC, cut to the millisecond.
func Round(t time.Time) time.Time { return t.UTC().Truncate(time.Millisecond) }

// Format writes t in the API's time format, such as 2026-05-02T10:00:00.000Z.
func Format(t time.Time) string { return t.UTC().Format("2006-01-02T15:04:05.000Z") }

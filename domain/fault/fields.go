package fault

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"
)

// Field reports one invalid field. The reason continues a sentence that starts with
// the field's name: Field("limit", "must be at most 100").
func Field(name, reason string) error {
	return Fields{name: reason}.Err()
}

// Fields collects what is wrong with each field of an input, so that one error can report all of it.
type Fields map[string]string

// Check records the reason for the field if ok is false. Only a field's first reason is kept.
func (f Fields) Check(ok bool, name, reason string) {
	if !ok && f[name] == "" {
		f[name] = reason
	}
}

// CheckText requires 1 to limit Unicode code points of valid UTF-8, without NUL.
func (f Fields) CheckText(name, text string, limit int) {
	f.Check(text != "", name, "is required")
	f.Check(utf8.ValidString(text), name, "is not valid UTF-8")
	f.Check(!strings.ContainsRune(text, 0), name, "must not contain a NUL character")
	if length := utf8.RuneCountInString(text); length > limit {
		f.Check(false, name, fmt.Sprintf("must be at most %d characters, not %d", limit, length))
	}
}

// Err returns a validation failure naming every field, or nil if there is none.
func (f Fields) Err() error {
	if len(f) == 0 {
		return nil
	}
	reasons := make([]string, 0, len(f))
	for _, name := range slices.Sorted(maps.Keys(f)) {
		reasons = append(reasons, name+" "+f[name])
	}
	failure := ErrValidation.Saying("Invalid request: %s", strings.Join(reasons, "; "))
	failure.Details = f
	return failure
}

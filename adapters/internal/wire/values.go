// Package wire holds what the transports share: the JSON shapes that are the
// same on each, and the way a caller is handed from one handler to the next.
package wire

import (
	"bytes"
	"encoding/json"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Text returns null for an unset string.
func Text(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

// Time returns null for an unset time.
func Time(t time.Time) *string {
	if t.IsZero() {
		return nil
	}
	return new(stamp.Format(t))
}

// List converts each item, and returns [] rather than null for none.
func List[From, To any](items []From, convert func(From) To) []To {
	list := make([]To, len(items))
	for i, item := range items {
		list[i] = convert(item)
	}
	return list
}

// Texts returns [] rather than null for an empty list.
func Texts(texts []string) []string {
	if texts == nil {
		return []string{}
	}
	return texts
}

// Value returns the zero value for an absent field.
func Value[T any](field *T) (value T) {
	if field != nil {
		value = *field
	}
	return value
}

// Lifetime returns the seconds for which a JWT is valid.
func Lifetime(claims identity.Claims) int {
	return int(claims.ExpiresAt.Sub(claims.IssuedAt) / time.Second)
}

// ModelJSON encodes a value for a model to read, so without escaping HTML. The value must be one that cannot fail to encode.
func ModelJSON[T any](value T) json.RawMessage {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		panic(err)
	}
	return bytes.TrimSpace(encoded.Bytes())
}

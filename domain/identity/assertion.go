package identity

import (
	"encoding/json"
	"time"
)

// Assertion is the content of an outside issuer's JWT.
type Assertion struct {
	Issuer    string
	Subject   string
	Audience  []string
	ExpiresAt time.Time
	// Claims holds every claim, those above included.
	Claims map[string]json.RawMessage
}

// Claim returns a claim that is a string, a number or a boolean, as text. Of any other it reports false.
func (a Assertion) Claim(name string) (string, bool) {
	raw := a.Claims[name]
	if len(raw) == 0 {
		return "", false
	}
	switch raw[0] {
	case '{', '[', 'n':
		return "", false
	case '"':
		var text string
		err := json.Unmarshal(raw, &text)
		return text, err == nil
	default:
		return string(raw), true
	}
}

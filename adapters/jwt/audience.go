package jwt

import (
	"encoding/json"

	"github.com/golang-jwt/jwt/v5"
)

// audience is written as a plain string when there is only one (RFC 7519 section 4.1.3). The library controls
// that with a global variable, which would also affect a program that embeds the hub.
type audience []string

func (a audience) MarshalJSON() ([]byte, error) {
	if len(a) == 1 {
		return json.Marshal(a[0])
	}
	return json.Marshal([]string(a))
}

func (a *audience) UnmarshalJSON(data []byte) error {
	return (*jwt.ClaimStrings)(a).UnmarshalJSON(data)
}

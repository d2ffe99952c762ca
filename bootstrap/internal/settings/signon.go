package settings

import (
	"errors"
	"strings"

	"github.com/agenthub-go/agenthub/domain/grant"
)

// SignOn is the OpenID Connect issuer at which people sign in. Without an Issuer there is none.
type SignOn struct {
	Issuer, ClientID, ClientSecret string
	Domains                        []string
}

func (s SignOn) check() error {
	if (s.Issuer == "") != (s.ClientID == "") || s.Issuer == "" && (s.ClientSecret != "" || len(s.Domains) > 0) {
		return errors.New("single sign-on needs both AGENTHUB_OIDC_ISSUER (--oidc-issuer) and AGENTHUB_OIDC_CLIENT_ID (--oidc-client-id)")
	}
	return nil
}

// issuer keeps a trailing slash, since an issuer is compared to the letter.
func issuer(text string) (string, error) {
	if _, err := baseURL(text); err != nil || !strings.HasPrefix(text, "https://") && !grant.IsLoopback(text) {
		return "", errors.New("must be an https URL such as https://login.example.com, or an http one on localhost")
	}
	return text, nil
}

func emailDomain(text string) (string, error) {
	name := strings.ToLower(strings.TrimPrefix(text, "@"))
	if !hostName.MatchString(name) {
		return "", errors.New("must be domains such as example.com, without wildcards")
	}
	return name, nil
}

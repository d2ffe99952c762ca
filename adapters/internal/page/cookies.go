package page

import (
	"encoding/base64"
	"net/http"
	"time"

	"github.com/agenthub-go/agenthub/ports"
)

const (
	// SessionCookie holds a session JWT. Encrypted, it is of no use as a Bearer token.
	SessionCookie = "agenthub_console"
	// noticeCookie carries what a form did to the page that follows it.
	noticeCookie = "agenthub_notice"
)

// Cookies keeps encrypted text in the browser.
type Cookies struct {
	Vault  ports.Vault
	Secure bool
	// Prefix is the Site's.
	Prefix string
}

// Read returns "" for a cookie that is missing, or that the hub did not write.
func (c Cookies) Read(r *http.Request, name string) string {
	for _, cookie := range r.CookiesNamed(name) {
		sealed, _ := base64.RawURLEncoding.DecodeString(cookie.Value) // the vault refuses what is left of a bad one
		if text, err := c.Vault.Open(sealed, name); err == nil {
			return string(text)
		}
	}
	return ""
}

func (c Cookies) Write(w http.ResponseWriter, name, text string, life time.Duration) {
	c.set(w, name, base64.RawURLEncoding.EncodeToString(c.Vault.Seal([]byte(text), name)), int(life.Seconds()))
}

func (c Cookies) Clear(w http.ResponseWriter, name string) { c.set(w, name, "", -1) }

func (c Cookies) set(w http.ResponseWriter, name, value string, maxAge int) {
	// Lax, so that a link to an approval works from a chat. No GET changes anything.
	http.SetCookie(w, &http.Cookie{ //nolint:gosec // Secure would lock out a hub that is served over plain HTTP
		Name: name, Value: value, Path: c.Prefix + Root, MaxAge: maxAge, HttpOnly: true, Secure: c.Secure, SameSite: http.SameSiteLaxMode,
	})
}

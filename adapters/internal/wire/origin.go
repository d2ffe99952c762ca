package wire

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// AllowsOrigin admits a request with no Origin, with the hub's own as Python's clients send, or with a listed one; "*" lists all.
func AllowsOrigin(r *http.Request, listed []string) bool {
	origin := r.Header.Get("Origin")
	if parsed, err := url.Parse(origin); origin == "" || err == nil && strings.EqualFold(parsed.Host, r.Host) {
		return true
	}
	return slices.ContainsFunc(listed, func(allowed string) bool {
		allowed, _ = SplitPublicURL(allowed) // the list holds the public URL, which may have a path
		return allowed == "*" || strings.EqualFold(allowed, origin)
	})
}

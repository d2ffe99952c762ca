package rest

import (
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

var proxyOrCredentialHeaders = []string{"Authorization", "Forwarded", "Via", "X-Real-Ip"}

// isLocalWithoutCredential reports whether development mode covers a request. The
// Host stops DNS rebinding, the Origin stops other sites' pages, and the
// forwarding headers stop a tunnel or proxy from passing in remote callers.
func isLocalWithoutCredential(r *http.Request) bool {
	for name := range r.Header {
		if slices.Contains(proxyOrCredentialHeaders, name) || strings.HasPrefix(name, "X-Forwarded-") {
			return false
		}
	}
	if query := r.URL.Query(); query.Has("token") || query.Has("access_token") {
		return false
	}
	// A browser sends no Origin with a plain GET, but says where it came from.
	if site := r.Header.Get("Sec-Fetch-Site"); site == "cross-site" || site == "same-site" {
		return false
	}
	if origins := r.Header.Values("Origin"); len(origins) > 0 && !slices.Equal(origins, []string{"http://" + r.Host}) {
		return false
	}
	host := (&url.URL{Host: r.Host}).Hostname()
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

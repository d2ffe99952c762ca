package wire

import (
	"net/url"
	"strings"
)

// SplitPublicURL returns the origin of the hub's public URL, and the path prefix that a proxy strips, such as "/hub" or "".
func SplitPublicURL(publicURL string) (origin, prefix string) {
	parsed, err := url.Parse(publicURL)
	if err != nil || parsed.Host == "" {
		return publicURL, ""
	}
	return parsed.Scheme + "://" + parsed.Host, strings.TrimRight(parsed.EscapedPath(), "/")
}

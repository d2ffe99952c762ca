package access

import (
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// MeansHub reports whether a resource indicator or audience names this hub or its MCP endpoint.
func (a *Authority) MeansHub(resource string) bool {
	if slices.Contains(a.audiences, resource) {
		return true
	}
	wanted := normalizeURL(resource)
	return slices.ContainsFunc(a.audiences, func(audience string) bool { return normalizeURL(audience) == wanted })
}

// OnlyForMCP reports whether the audiences name the MCP endpoint, and not the hub as a whole.
func (a *Authority) OnlyForMCP(audiences []string) bool {
	if len(a.audiences) == 0 {
		return false
	}
	whole := normalizeURL(a.audiences[0])
	return !slices.ContainsFunc(audiences, func(audience string) bool { return audience == a.audiences[0] || normalizeURL(audience) == whole })
}

// normalizeURL gives one form to the spellings of an address: with or without a trailing
// slash or the default port, with the host in any case, and by any name of this machine.
func normalizeURL(address string) string {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Host == "" {
		return address
	}
	host, port := strings.ToLower(parsed.Hostname()), parsed.Port()
	if ip, err := netip.ParseAddr(host); err == nil && (ip.IsLoopback() || ip.IsUnspecified()) {
		host = "localhost"
	}
	if parsed.Scheme == "http" && port == "80" || parsed.Scheme == "https" && port == "443" {
		port = ""
	}
	parsed.Host, parsed.Path = host+":"+port, strings.TrimSuffix(parsed.Path, "/")
	return parsed.String()
}

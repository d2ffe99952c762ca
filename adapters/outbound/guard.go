package outbound

import (
	"net/netip"
	"slices"
)

// urlError says why a URL may not be called. Its text continues a sentence that starts with "url".
type urlError string

func (r urlError) Error() string { return string(r) }

const (
	errNotPublic urlError = "points to an address that is not public; to allow it, add its range to AGENTHUB_OUTBOUND_ALLOW"
	errPlainHTTP urlError = "must use https; plain http may reach only the ranges in AGENTHUB_OUTBOUND_ALLOW"
)

var (
	globalUnicast = netip.MustParsePrefix("2000::/3")
	nat64         = netip.MustParsePrefix("64:ff9b::/96") // RFC 6052
	sixToFour     = netip.MustParsePrefix("2002::/16")    // RFC 3056

	// reserved lists IPv4 that is not globally reachable, and the exceptions within global IPv6.
	reserved = []netip.Prefix{
		netip.MustParsePrefix("0.0.0.0/8"),        // this network
		netip.MustParsePrefix("10.0.0.0/8"),       // private
		netip.MustParsePrefix("100.64.0.0/10"),    // carrier-grade NAT
		netip.MustParsePrefix("127.0.0.0/8"),      // loopback
		netip.MustParsePrefix("168.63.129.16/32"), // Azure's host services, which only look public
		netip.MustParsePrefix("169.254.0.0/16"),   // link-local, and so cloud metadata
		netip.MustParsePrefix("172.16.0.0/12"),    // private
		netip.MustParsePrefix("192.0.0.0/24"),     // protocol assignments
		netip.MustParsePrefix("192.0.2.0/24"),     // documentation
		netip.MustParsePrefix("192.88.99.0/24"),   // 6to4 relays
		netip.MustParsePrefix("192.168.0.0/16"),   // private
		netip.MustParsePrefix("198.18.0.0/15"),    // benchmarking
		netip.MustParsePrefix("198.51.100.0/24"),  // documentation
		netip.MustParsePrefix("203.0.113.0/24"),   // documentation
		netip.MustParsePrefix("224.0.0.0/3"),      // multicast, future use and broadcast
		netip.MustParsePrefix("2001::/23"),        // protocol assignments, and so Teredo
		netip.MustParsePrefix("2001:db8::/32"),    // documentation
		netip.MustParsePrefix("3fff::/20"),        // documentation
	}
)

// guard holds the ranges that may be called although they are not public, and over plain http.
type guard []netip.Prefix

func (g guard) checkAddress(address netip.Addr, encrypted bool) error {
	address = address.WithZone("").Unmap() // no prefix contains a zoned or mapped address
	switch {
	case within(g, address):
		return nil
	case !isPublic(address):
		return errNotPublic
	case !encrypted:
		return errPlainHTTP
	default:
		return nil
	}
}

// isPublic reports whether an address is public. For NAT64 and 6to4 it checks the IPv4 address inside.
func isPublic(address netip.Addr) bool {
	bytes := address.As16()
	switch {
	case nat64.Contains(address):
		return isPublic(netip.AddrFrom4([4]byte(bytes[12:])))
	case sixToFour.Contains(address):
		return isPublic(netip.AddrFrom4([4]byte(bytes[2:6])))
	default:
		return (address.Is4() || globalUnicast.Contains(address)) && !within(reserved, address)
	}
}

func within(ranges []netip.Prefix, address netip.Addr) bool {
	return slices.ContainsFunc(ranges, func(r netip.Prefix) bool { return r.Contains(address) })
}

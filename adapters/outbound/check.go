package outbound

import (
	"context"
	"net/netip"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
)

const (
	maxURLLength  = 2048
	lookupTimeout = 2 * time.Second
)

// numericHost matches the likes of 127.1 and 0x7f000001, which some resolvers read as addresses.
var numericHost = regexp.MustCompile(`(^|\.)(\d+|0x[0-9a-f]*)$`)

func (c *client) Check(ctx context.Context, address string) error {
	problems := fault.Fields{}
	if problems.CheckText("url", address, maxURLLength); len(problems) > 0 {
		return problems.Err()
	}
	target, err := parse(address)
	if err == nil {
		err = c.checkHost(ctx, target)
	}
	if err != nil {
		return fault.Field("url", err.Error())
	}
	return nil
}

func parse(address string) (*url.URL, error) {
	target, err := url.Parse(address)
	if err != nil || target.Hostname() == "" || target.Scheme != "https" && target.Scheme != "http" {
		return nil, urlError("must be an absolute URL, such as https://example.com/path")
	}
	if port, err := strconv.ParseUint(target.Port(), 10, 16); target.Port() != "" && (err != nil || port == 0) {
		return nil, urlError("must have a port between 1 and 65535")
	}
	if target.User != nil {
		return nil, urlError("must not hold a user name or password")
	}
	return target, nil
}

// checkHost passes a host that has any address which may be dialled.
func (c *client) checkHost(ctx context.Context, target *url.URL) error {
	encrypted := target.Scheme == "https"
	if address, err := netip.ParseAddr(target.Hostname()); err == nil {
		return c.guard.checkAddress(address, encrypted)
	}
	name := strings.ToLower(strings.TrimSuffix(target.Hostname(), "."))
	if numericHost.MatchString(name) {
		return urlError("must spell an IPv4 address as four decimal numbers; one that is not public also needs AGENTHUB_OUTBOUND_ALLOW")
	}
	var refused error
	if !encrypted {
		refused = errPlainHTTP // until an address shows otherwise
	}
	for _, address := range c.resolve(ctx, name) {
		if refused = c.guard.checkAddress(address, encrypted); refused == nil {
			break
		}
	}
	return refused
}

func (c *client) resolve(ctx context.Context, name string) []netip.Addr {
	if name == "localhost" || strings.HasSuffix(name, ".localhost") { // RFC 6761 section 6.3
		return []netip.Addr{netip.AddrFrom4([4]byte{127, 0, 0, 1}), netip.IPv6Loopback()}
	}
	ctx, cancel := context.WithTimeout(ctx, lookupTimeout)
	defer cancel()
	addresses, _ := c.lookup(ctx, "ip", name) // DNS may be down, or the name not published yet
	return addresses
}

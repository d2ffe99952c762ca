package bootstrap

import (
	"net/netip"
	"slices"

	"github.com/agenthub-go/agenthub/adapters/oidc"
	"github.com/agenthub-go/agenthub/adapters/outbound"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
	"github.com/agenthub-go/agenthub/ports"
)

// newIssuers reaches issuers through the outbound guard.
func newIssuers(o ports.Outbound) ports.Issuers { return oidc.New(o) }

func newOutbound(s settings.Settings) ports.Outbound {
	allowed := slices.Clone(s.OutboundAllow)
	if s.Dev {
		allowed = append(allowed, netip.MustParsePrefix("127.0.0.0/8"), netip.MustParsePrefix("::1/128"))
	}
	return outbound.New(allowed)
}

package bootstrap

import (
	"net/netip"

	"go.uber.org/fx"

	linksfeature "github.com/agenthub-go/agenthub/adapters/feature/consolelinks"
	grantsfeature "github.com/agenthub-go/agenthub/adapters/feature/grants"
	peoplefeature "github.com/agenthub-go/agenthub/adapters/feature/people"
	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/adapters/oidc"
	"github.com/agenthub-go/agenthub/adapters/outbound"
	"github.com/agenthub-go/agenthub/application/consolelinks"
	"github.com/agenthub-go/agenthub/application/grants"
	"github.com/agenthub-go/agenthub/application/people"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
)

var peopleFeatures = fx.Options(
	fx.Provide(
		peopleSettings, people.New,
		func(s settings.Settings, base publicURL) grants.Settings {
			return grants.Settings{Issuer: string(base), MaxAgents: s.MaxAgents}
		},
		grants.New, consolelinks.New,
	),
	Module(peoplefeature.Module),
	Module(grantsfeature.Module),
	Module(func(service *consolelinks.Service, base publicURL) module.Module {
		return linksfeature.Module(service, string(base))
	}),
)

func peopleSettings(s settings.Settings, base publicURL) people.Settings {
	result := people.Settings{Domains: s.SignOn.Domains, MaxAgents: s.MaxAgents}
	if s.SignOn.Issuer != "" {
		// The operator chose this issuer, and a company's is often on a private network.
		anywhere := outbound.New([]netip.Prefix{netip.MustParsePrefix("0.0.0.0/0"), netip.MustParsePrefix("::/0")})
		result.Provider = oidc.NewSignOn(oidc.Client{
			Issuer: s.SignOn.Issuer, ID: s.SignOn.ClientID, Secret: s.SignOn.ClientSecret, RedirectURL: string(base) + peoplefeature.CallbackPath,
		}, oidc.New(anywhere))
	}
	return result
}
